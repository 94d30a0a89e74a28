using MathNet.Numerics;

namespace StreamingPitch.Training.Synthesis;

/// <summary>An instrument's clip as its notes are added. Where they overlap, the louder has the label.</summary>
internal sealed class NoteLine
{
    // A line is heard as unbroken across a short gap.
    private const int LongestGapMs = 110;

    // A new note has a pitch only once it has repeated.
    private const int OnePeriodMs = 3;
    private const double LeastLeapOctaves = 0.02;

    private const int HeardHalfWidthMs = 32;

    private static readonly double[] Hearing = Window.Hann((2 * HeardHalfWidthMs) + 1);

    private readonly Clip _clip = Clip.Silent();
    private readonly double[] _loudest = new double[Clip.Milliseconds];

    public double[] Samples => _clip.Samples;

    public void Label(int ms, double level, double f0Hz)
    {
        if (level > _loudest[ms])
        {
            (_loudest[ms], _clip.F0Hz[ms]) = (level, f0Hz);
        }
    }

    public Clip Finish()
    {
        double[] f0Hz = _clip.F0Hz;
        ((double[])[.. f0Hz.Select((hz, ms) => hz > 0 ? HeardHz(ms) : 0)]).CopyTo(f0Hz, 0);
        int lastVoiced = -LongestGapMs;
        for (int ms = 0; ms < f0Hz.Length; ms++)
        {
            if (f0Hz[ms] > 0)
            {
                if (ms - lastVoiced < LongestGapMs)
                {
                    f0Hz.Set(lastVoiced, ms - lastVoiced, f0Hz[lastVoiced]);
                }

                lastVoiced = ms;
            }
        }

        for (int ms = f0Hz.Length - 1; ms > 0; ms--)
        {
            if (f0Hz[ms - 1] > 0 && f0Hz[ms] > 0 && Math.Abs(Math.Log2(f0Hz[ms] / f0Hz[ms - 1])) > LeastLeapOctaves)
            {
                f0Hz.Set(ms, OnePeriodMs, f0Hz[ms - 1]);
            }
        }

        Array.Fill(_clip.Roles, Role.Instrument);
        return _clip;
    }

    /// <summary>
    /// The pitch that most of the energy around an instant has. A note that slides away as it fades is still heard.
    /// </summary>
    private double HeardHz(int ms)
    {
        Span<double> pitches = stackalloc double[Hearing.Length], energies = stackalloc double[Hearing.Length];
        double half = 0;
        for (int i = 0; i < Hearing.Length; i++)
        {
            int at = Math.Clamp(ms + i - HeardHalfWidthMs, 0, Clip.Milliseconds - 1);
            (pitches[i], energies[i]) = (_clip.F0Hz[at], Hearing[i] * _loudest[at] * _loudest[at]);
            half += energies[i] / 2;
        }

        pitches.Sort(energies);
        int median = 0;
        while ((half -= energies[median]) > 0)
        {
            median++;
        }

        return pitches[median];
    }
}
