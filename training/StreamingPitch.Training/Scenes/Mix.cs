using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Scenes;

/// <summary>How many of a hundred clips are of each special kind; the rest are scenes.</summary>
internal sealed record Mix(int Drills, int Lookalikes, int Vowels, int Turns = 0, int Buzzes = 0)
{
    public static Dictionary<string, Mix> ByStage { get; } = new()
    {
        ["broad"] = new(Drills: 9, Lookalikes: 8, Vowels: 1),
        ["polish"] = new(Drills: 9, Lookalikes: 22, Vowels: 4, Turns: 3),
        ["tones"] = new(Drills: 9, Lookalikes: 16, Vowels: 3, Turns: 3, Buzzes: 6),
        ["referee"] = new(Drills: 9, Lookalikes: 10, Vowels: 0),
    };

    public Clip Make(int index, Dice dice, Material material, Backgrounds backgrounds)
    {
        int place = index % 100;
        Clip clip = place < Drills ? Scenes.Drills.Make(dice, material)
            : place < Drills + Lookalikes ? Scenes.Lookalikes.Make(dice, material, backgrounds)
            : place < Drills + Lookalikes + Vowels ? Scenes.Drills.Vowels(dice, material)
            : place < Drills + Lookalikes + Vowels + Turns ? Scenes.Turns.Make(dice)
            : place >= 100 - Buzzes ? HeldNotes.Buzzes(dice)
            : Scene.Make(dice, material, backgrounds);
        clip.Samples.ScaleToRms(0.05 * dice.Gain(-3, 3) * dice.Pick(-1, 1));
        return clip;
    }
}
