using System.Globalization;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods;

/// <summary>The options that all methods share, checked, with the method's defaults filled in.</summary>
internal sealed class MethodSettings
{
    private const double TwoSemitones = 1.1225;

    private readonly string _methodName;
    private readonly TimeSpan? _delay;

    public MethodSettings(PitchOptions options)
    {
        _methodName = options.Method.Name;
        _delay = options.Delay;
        Sound = options.Sound is PitchSound.Any or PitchSound.Voice
            ? options.Sound
            : throw new PitchOptionsException($"The sound must be Any or Voice, not {options.Sound}.");
        MinF0Hz = options.MinF0Hz ?? options.Method.DefaultMinF0Hz;
        MaxF0Hz = options.MaxF0Hz ?? options.Method.DefaultMaxF0Hz;
        if (!(MinF0Hz >= PitchOptions.ExtendedLowestF0Hz && MaxF0Hz <= PitchOptions.ExtendedHighestF0Hz
            && MinF0Hz < MaxF0Hz))
        {
            throw new PitchOptionsException(string.Create(
                CultureInfo.InvariantCulture,
                $"The pitch range must rise and lie within {PitchOptions.ExtendedLowestF0Hz}-"
                + $"{PitchOptions.ExtendedHighestF0Hz} Hz; {MinF0Hz}-{MaxF0Hz} Hz does not."));
        }
    }

    public PitchSound Sound { get; }

    public double MinF0Hz { get; }

    public double MaxF0Hz { get; }

    /// <summary>
    /// Two semitones past the range. A search that stopped at the edge would take a pitch just over it for the octave
    /// below, which repeats as well.
    /// </summary>
    public double SearchedMaxF0Hz => TwoSemitones * MaxF0Hz;

    /// <summary>Two semitones under the range, for a method in which a pitch just under it casts a peak inside.</summary>
    public double SearchedMinF0Hz => MinF0Hz / TwoSemitones;

    /// <summary>
    /// The lookahead that the asked delay leaves after resampling, or the default when none was asked.
    /// </summary>
    /// <exception cref="PitchOptionsException">The delay leaves less than the minimum.</exception>
    public int AllowedLookaheadSamples(int sampleRateHz, int minimumSamples, int defaultSamples)
    {
        if (_delay is not { } delay)
        {
            return defaultSamples;
        }

        double allowed = Math.Floor(((delay.TotalSeconds - Resampler.Delay.TotalSeconds) * sampleRateHz) + 1e-6);
        if (allowed < minimumSamples)
        {
            double minimumMs =
                Math.Ceiling(Resampler.Delay.TotalMilliseconds + (1000.0 * minimumSamples / sampleRateHz));
            throw new PitchOptionsException(string.Create(
                CultureInfo.InvariantCulture,
                $"Method {_methodName} needs a delay of at least {minimumMs} ms with these settings, "
                + $"not {delay.TotalMilliseconds} ms."));
        }

        return (int)Math.Min(allowed, int.MaxValue);
    }
}
