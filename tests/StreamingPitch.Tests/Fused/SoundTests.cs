namespace StreamingPitch.Tests.Fused;

/// <summary>Whose pitch is followed.</summary>
public class SoundTests
{
    [Theory]
    [InlineData(82.4)]
    [InlineData(110)]
    [InlineData(196)]
    [InlineData(329.6)]
    public void A_string_keeps_its_octave_while_it_rings_and_is_no_voice(double f0Hz)
    {
        // The first partial dies soonest, and ends some 20 dB under the third.
        float[] note = Plucked(f0Hz, dbPerSecond: [8.5, 6, 4, 7, 8, 9, 10]);

        note.Track(options: Fused.Usual).Between(0.4, 6.2).AssertFollows(_ => f0Hz, 10);
        Assert.DoesNotContain(note.Track(options: Fused.VoiceOnly).Between(0.6, 6.2), frame => frame.Voiced);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(120)]
    public void A_test_tone_at_the_pitch_of_hum_is_a_pitch_and_no_voice(double f0Hz)
    {
        foreach (float[] tone in
            new[] { Signals.Tone(f0Hz, 5), Signals.Voice(_ => f0Hz, 5, harmonic: k => k == 1 ? 1 : 0) })
        {
            tone.Track(options: Fused.Usual).Between(0.1, 4.95).AssertFollows(_ => f0Hz, 1);
            Assert.DoesNotContain(tone.Track(options: Fused.VoiceOnly).Between(0.5, 4.95), frame => frame.Voiced);
        }
    }

    [Theory]
    [InlineData(60)]
    [InlineData(65.4)]
    [InlineData(73.4)]
    [InlineData(98)]
    [InlineData(100)]
    [InlineData(120)]
    [InlineData(130.8)]
    [InlineData(164.8)]
    public void A_test_tone_with_ten_harmonics_is_no_motor(double f0Hz) =>
        Signals.Voice(_ => f0Hz, 1, harmonic: k => k <= 10 ? 1.0 / k : 0).Track(options: Fused.Usual)
            .Between(0.1, 0.95).AssertFollows(_ => f0Hz, 1);

    [Theory]
    [InlineData(100)]
    [InlineData(120)]
    public void A_soft_voice_at_the_pitch_of_hum_is_tracked_after_a_loud_one(double f0Hz)
    {
        double Contour(double time) => f0Hz * (1 + (0.006 * Math.Sin(31 * time)) + (0.003 * Math.Sin(13 * time)));
        float[] soft = Signals.Voice(Contour, 3, peak: 0.017, harmonic: Fused.Vowel(f0Hz));
        float[] sound = [.. Fused.Word(220, 1.5), .. Signals.Silence(0.5), .. soft];

        sound.Plus(Signals.Noise(1e-4, 5)).Track(options: Fused.Usual).Between(2.1, 4.95)
            .AssertFollows(time => Contour(time - 2), 15);
    }

    [Theory]
    [InlineData(50, -10)]
    [InlineData(50, -30)]
    [InlineData(60, -10)]
    [InlineData(60, -30)]
    public void Hum_before_the_first_word_is_unvoiced(double humHz, double levelDb)
    {
        float[] hum = Signals.Voice(_ => humHz, 3, harmonic: k => k > 9 ? 0 : (k % 2 == 1 ? 1 : 0.3) / k);
        hum = hum.Plus(Signals.Noise(hum.Rms() / 20, 3));
        float[] word = Fused.Word(230);
        List<PitchFrame> frames = hum.Scaled(word.Rms() * Math.Pow(10, levelDb / 20) / hum.Rms())
            .Plus([.. Signals.Silence(2), .. word]).Track(options: Fused.Usual);

        Assert.DoesNotContain([.. frames.Between(0, 1.97), .. frames.Between(2.44, 3)], frame => frame.Voiced);
        frames.Between(2.04, 2.36).AssertFollows(time => Fused.WordHz(230, time - 2), 30);
    }

    [Theory]
    [InlineData(27.5)]
    [InlineData(30.87)]
    [InlineData(36.7)]
    [InlineData(2217)]
    [InlineData(2960)]
    [InlineData(3729)]
    [InlineData(4186)]
    public void The_ends_of_the_piano_read_within_two_cents(double f0Hz)
    {
        Signals.Tone(f0Hz, 1).Track(options: Fused.Piano).Between(0.35, 0.9).AssertFollows(_ => f0Hz, 2);
        Signals.Voice(_ => f0Hz, 1, 48_000, harmonic: k => k == 1 ? 1 : 0).Track(48_000, Fused.Piano)
            .Between(0.35, 0.9).AssertFollows(_ => f0Hz, 2);
    }

    [Theory]
    [InlineData(110, 0)]
    [InlineData(110, 1e-3)]
    [InlineData(230, 1e-3)]
    [InlineData(230, 0.03)]
    public void A_word_after_a_long_pause_is_tracked_from_its_start(double f0Hz, double noiseRms)
    {
        // Pauses of several lengths, so that the word does not always meet one of the network's own looks.
        foreach (double pauseSeconds in new[] { 5, 5.31, 5.67 })
        {
            float[] sound = [.. Fused.Word(f0Hz), .. Signals.Silence(pauseSeconds), .. Fused.Word(f0Hz)];
            List<PitchFrame> frames = sound.Plus(Signals.Noise(noiseRms, 7)).Track(options: Fused.Usual);

            double start = 0.4 + pauseSeconds;
            Assert.DoesNotContain(frames.Between(0.44, start - 0.025), frame => frame.Voiced);
            frames.Between(start + 0.015, start + 0.36).AssertFollows(time => Fused.WordHz(f0Hz, time - start), 30);
        }
    }

    [Fact]
    public void A_note_that_swells_slowly_out_of_a_pause_is_found()
    {
        float[] note =
            [.. Signals.Tone(180, 12).Select((sample, n) => sample * MathF.Pow(10, ((n / 16_000f) - 12) / 4))];
        note.Plus(Signals.Noise(0.003, 12)).Track(options: Fused.Usual).Between(9, 11.95).AssertFollows(_ => 180, 10);
    }

    private static float[] Plucked(double f0Hz, double[] dbPerSecond)
    {
        float[] note = [.. Enumerable.Range(0, 6 * 16_000).Select(n => n / 16_000.0).Select(time =>
            (float)dbPerSecond.Select((decay, i) => 0.2 / (i + 1) * Math.Pow(10, -decay * time / 20)
                * Math.Sin((2 * Math.PI * (i + 1) * f0Hz * (1 + (2e-5 * i * i)) * time) + (i * i))).Sum())];
        return ((float[])[.. Signals.Silence(0.3), .. note]).Plus(Signals.Noise(1e-4, 6.3));
    }
}
