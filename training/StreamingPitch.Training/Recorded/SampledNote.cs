using System.Globalization;
using MathNet.Numerics.Statistics;
using StreamingPitch.Dsp;
using StreamingPitch.Training.Synthesis;

namespace StreamingPitch.Training.Recorded;

/// <summary>One note of a sampled instrument. Its key names the pitch; its tuning and vibrato are measured.</summary>
internal sealed class SampledNote
{
    private const int MsPerReading = 10;

    private readonly Recording _sound;
    private readonly double[] _contourHz;
    private readonly double[] _levels;
    private readonly double _peak;

    public SampledNote(string path)
    {
        _sound = new Recording(path);
        string[] name = _sound.Name.Split('-');
        (Instrument, Program) = ($"{name[0]}-{name[1]}", int.Parse(name[1], CultureInfo.InvariantCulture));
        double keyHz = 440 * Math.Pow(2, (int.Parse(name[2], CultureInfo.InvariantCulture) - 69) / 12.0);
        float[] samples = [.. Enumerable.Range(0, _sound.Length).Select(n => (float)_sound[n])];
        var probe = new HarmonicProbe(Recording.RateHz);
        ProbeReading Read(int reading, double hz, double seconds = 0.046, double topHz = 4600)
        {
            int periods = Math.Max(4, (int)(seconds * hz));
            int length = Math.Min((int)(periods * Recording.RateHz / hz) + 2, samples.Length);
            int start = Math.Clamp(
                (reading * MsPerReading * Recording.SamplesPerMs) - (length / 2), 0, samples.Length - length);
            int harmonics = Math.Clamp((int)(topHz / hz), 1, 60);
            return probe.Read(samples.AsSpan(start, length), length / 2f, (float)hz, 0, periods, harmonics);
        }

        int[] early = [.. Enumerable.Range(8, 40)];
        double Harmonicity(double hz) =>
            early.Select(reading => (double)Read(reading, hz, seconds: 4 / keyHz).Harmonicity).Median();
        double Measure(int reading, double hz) => hz * (1 + Read(reading, hz, topHz: Math.Min(6 * hz, 4600)).Offset);
        F0Hz = early.Select(reading => Measure(reading, Measure(reading, keyHz))).Median();

        // Bells, mixtures and transposed samples have no one pitch, or another than their key's.
        double fit = Harmonicity(F0Hz);
        HasItsKeysPitch = fit > 0.75 && Math.Abs(Math.Log2(F0Hz / keyHz)) < 0.05
            && Harmonicity(F0Hz / 2) < fit + 0.08 && (F0Hz > 2300 || Harmonicity(2 * F0Hz) < 0.985 * fit);

        int[] readings = [.. Enumerable.Range(0, (_sound.Milliseconds / MsPerReading) + 2)];
        _contourHz = [.. readings.Select(reading => Measure(reading, F0Hz))
            .Select(hz => Math.Abs(Math.Log2(hz / F0Hz)) < 0.05 ? hz : F0Hz)];
        _contourHz.Smooth(1);
        int half = Math.Max(80, (int)(Recording.RateHz / F0Hz / 2));
        _levels = [.. readings.Select(at => _sound.Rms((at * MsPerReading * Recording.SamplesPerMs) - half, 2 * half))];
        _peak = _levels.Max();
    }

    public string Instrument { get; }

    /// <summary>In General MIDI.</summary>
    public int Program { get; }

    public double F0Hz { get; }

    public bool HasItsKeysPitch { get; }

    /// <summary>Plays it at another pitch, which may bend, and labels it if the line is a target.</summary>
    public void Play(
        double[] samples, int atMs, int lengthMs, double releaseMs, double gain, Func<int, double> hzAtMs,
        NoteLine? line = null)
    {
        double position = 0;
        for (int ms = 0; ms < lengthMs + (5 * releaseMs) && atMs + ms < Clip.Milliseconds; ms++)
        {
            double leftMs = (_sound.Length - position) / Recording.SamplesPerMs;
            double envelope = Math.Exp(-Math.Max(0, ms - lengthMs) / releaseMs) * Curves.Ease(leftMs / 80);
            if (envelope == 0)
            {
                return;
            }

            (double speed, double reading) =
                (hzAtMs(ms) / F0Hz, position / (MsPerReading * Recording.SamplesPerMs));
            double level = envelope * _levels.At(reading) / _peak;
            line?.Label(atMs + ms, envelope > 0.02 && level > 0.003 ? gain * level : 0, speed * _contourHz.At(reading));
            foreach (ref double sample in samples.AsSpan((atMs + ms) * Clip.SamplesPerMs, Clip.SamplesPerMs))
            {
                sample += gain * envelope / _peak * _sound.At(position += speed * Recording.Step);
            }
        }
    }
}
