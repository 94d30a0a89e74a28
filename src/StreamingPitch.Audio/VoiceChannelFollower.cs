using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Audio;

/// <summary>
/// Passes on the channel with the most energy in the band of a voice, about 150 Hz to 2 kHz, where DC, hum and hiss
/// count for little. It picks and never adds, so channels in opposite phase cannot cancel and the level stays true.
/// </summary>
/// <remarks>
/// Another channel takes over when it has been clearly stronger for a while, or at once when it speaks up while the
/// present one is quiet, as when two people have a channel each.
/// </remarks>
internal sealed class VoiceChannelFollower
{
    private const int MeasuringRateHz = 5000;
    private const double HighPassHz = 150;
    private const double RecentSeconds = 0.01;
    private const double LastingSeconds = 2;
    private const double FadeSeconds = 0.002;
    private const double LastingLead = 2;
    private const double RecentLead = 30;

    // In a pause, background on another channel must not pass for a second speaker: it lies 15 dB or more below.
    private const double BackgroundShare = 0.03;

    // Far below any sound, and keeps the decaying averages clear of denormals.
    private const double EnergyFloor = 1e-20;

    private readonly Meter[] _meters;
    private readonly int _stepSamples;
    private readonly int _fadeSamples;
    private readonly double _offsetWeight;
    private readonly double _recentWeight;
    private readonly double _lastingWeight;
    private int _stepFill;
    private int _current;
    private int _previous;
    private int _fadeLeft;

    public VoiceChannelFollower(int channels, int sampleRateHz)
    {
        _meters = new Meter[channels];
        _stepSamples = Math.Max(2, sampleRateHz / MeasuringRateHz);
        _fadeSamples = (int)(FadeSeconds * sampleRateHz);
        double stepSeconds = (double)_stepSamples / sampleRateHz;
        _offsetWeight = 1 - Math.Exp(-2 * Math.PI * HighPassHz * stepSeconds);
        _recentWeight = stepSeconds / RecentSeconds;
        _lastingWeight = stepSeconds / LastingSeconds;
    }

    /// <summary>The output may lie over the start of the input.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Follow(ReadOnlySpan<float> interleaved, Span<float> mono)
    {
        Span<Meter> meters = _meters;
        for (int n = 0; n < mono.Length; n++)
        {
            ReadOnlySpan<float> instant = interleaved.Slice(n * meters.Length, meters.Length);
            for (int channel = 0; channel < meters.Length; channel++)
            {
                meters[channel].Sum += instant[channel];
            }

            float sample = instant[_current];
            if (_fadeLeft > 0)
            {
                sample += (instant[_previous] - sample) * _fadeLeft-- / _fadeSamples;
            }

            mono[n] = sample;
            if (++_stepFill == _stepSamples)
            {
                _stepFill = 0;
                Measure();
                Choose();
            }
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void Measure()
    {
        foreach (ref Meter meter in _meters.AsSpan())
        {
            // The sum over a step is the low-pass; taking out its running mean is the high-pass.
            double band = (float.IsFinite(meter.Sum) ? meter.Sum : 0) - meter.Offset;
            double energy = (band * band) + EnergyFloor;
            meter.Sum = 0;
            meter.Offset += (_offsetWeight * band) + EnergyFloor;
            meter.Recent += _recentWeight * (energy - meter.Recent);
            meter.Lasting += _lastingWeight * (energy - meter.Lasting);
        }
    }

    [MethodImpl(Simd.Kernel)]
    private void Choose()
    {
        if (_fadeLeft > 0)
        {
            return;
        }

        Meter current = _meters[_current];
        int best = _current;
        for (int channel = 0; channel < _meters.Length; channel++)
        {
            ref Meter rival = ref _meters[channel];
            bool takesOver = rival.Lasting > LastingLead * current.Lasting
                || (rival.Recent > RecentLead * current.Recent && rival.Recent > BackgroundShare * current.Lasting);
            if (takesOver && rival.Recent > _meters[best].Recent)
            {
                best = channel;
            }
        }

        if (best != _current)
        {
            (_previous, _current, _fadeLeft) = (_current, best, _fadeSamples);
        }
    }

    private struct Meter
    {
        public float Sum;
        public double Offset;
        public double Recent;
        public double Lasting;
    }
}
