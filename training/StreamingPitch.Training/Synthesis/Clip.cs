using StreamingPitch.Methods.Fused.Evidence;

namespace StreamingPitch.Training.Synthesis;

/// <summary>What an instant of a clip asks of the two choices of sound. training/examples.py has the same.</summary>
internal enum Role
{
    /// <summary>Both follow the label.</summary>
    Voice,

    /// <summary>Only <c>any</c> follows the label; <c>voice</c> is unvoiced.</summary>
    Instrument,

    /// <summary><c>voice</c> is unvoiced, and <c>any</c> may well follow what can be heard.</summary>
    Open,

    /// <summary>No listener could tell yet.</summary>
    Unknown,

    /// <summary>Only a fainter talker speaks: both are unvoiced, but <c>any</c> is blamed less.</summary>
    Rival,
}

/// <summary>A sound and its true pitch.</summary>
/// <param name="Samples">The sound.</param>
/// <param name="F0Hz">The pitch at each millisecond; 0 where unvoiced.</param>
internal sealed record Clip(double[] Samples, double[] F0Hz)
{
    public const int RateHz = EvidenceExtractor.RateHz;
    public const int SamplesPerMs = RateHz / 1000;
    public const int Milliseconds = 10_000;
    public const int Length = Milliseconds * SamplesPerMs;

    /// <summary>How likely each label is to be true: less than 1 where a model made it.</summary>
    public double[] Sureness { get; } = [.. Enumerable.Repeat(1.0, Milliseconds)];

    public Role[] Roles { get; } = new Role[Milliseconds];

    /// <summary>Whether the room's echo is about as loud as the subject.</summary>
    public bool Echoes { get; set; }

    public static Clip Silent() => new(new double[Length], new double[Milliseconds]);

    public bool IsVoiced(int ms) => F0Hz[ms] > 0 && Sureness[ms] > 0.5;

    public int FirstVoicedMs() => Enumerable.Range(0, Milliseconds).FirstOrDefault(IsVoiced, Milliseconds);

    /// <summary>Gives a role to the unvoiced instants before a time.</summary>
    public void SetPauses(Role role, int untilMs = Milliseconds)
    {
        for (int ms = 0; ms < Math.Min(untilMs, Milliseconds); ms++)
        {
            Roles[ms] = F0Hz[ms] > 0 ? Roles[ms] : role;
        }
    }

    /// <summary>Stops this clip at a time, and goes on after a pause with the start of another.</summary>
    public void HandOver(int atMs, int pauseMs, Clip next, double gain)
    {
        const int FadeLength = 15 * SamplesPerMs;
        for (int n = (atMs * SamplesPerMs) - FadeLength; n < Length; n++)
        {
            int later = n - ((atMs + pauseMs) * SamplesPerMs);
            Samples[n] = later >= 0 ? gain * next.Samples[later]
                : Samples[n] * Curves.Ease((double)((atMs * SamplesPerMs) - n) / FadeLength);
        }

        for (int ms = atMs - 5; ms < Milliseconds; ms++)
        {
            int later = ms - atMs - pauseMs;
            (F0Hz[ms], Sureness[ms], Roles[ms]) =
                later >= 0 ? (next.F0Hz[later], next.Sureness[later], next.Roles[later]) : (0, 1, Role.Voice);
        }
    }

    public Clip WithHiss(Dice dice, double rms)
    {
        Samples.Add(dice.White(Length), rms);
        return this;
    }
}
