using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamingPitch.Dsp;
using StreamingPitch.Methods;

namespace StreamingPitch;

/// <summary>
/// Tracks the pitch of one mono stream: push blocks of any length and get a frame for every 10 ms. The frames do
/// not depend on how the audio is cut. One thread at a time may use an instance.
/// </summary>
/// <remarks>
/// The frames that a call returns are valid until the next push or skip. Nothing is allocated after construction,
/// unless a block is longer than two seconds and than every block before it.
/// </remarks>
/// <example><code>
/// var tracker = new PitchTracker(48_000);
/// foreach (PitchFrame frame in tracker.Push(samples))
///     Console.WriteLine($"{frame.TimeSeconds:F2} s  {frame.F0Hz:F1} Hz");
/// </code></example>
public sealed class PitchTracker : ISampleAnalyzer<PitchFrame>, IEstimateSink
{
    /// <summary>The lowest sample rate that a tracker takes.</summary>
    public const int MinSampleRateHz = 8_000;

    /// <summary>The highest sample rate that a tracker takes.</summary>
    public const int MaxSampleRateHz = 192_000;

    private const int HopsPerSecond = HopFramer.HopsPerSecond;
    private const int MaxGapFrames = 2 * HopsPerSecond;
    private const double RingDownSeconds = 0.1;

    private readonly HopAnalysis _analysis;
    private readonly HopFramer _framer;
    private readonly List<PitchFrame> _frames;
    private readonly int _delaySamples;

    // Marks the frames inside a gap until the method has caught up with them; indexed by frame, modulo its length.
    private readonly bool[] _missing;
    private long _nextFrame;
    private long _jumpedFrames;
    private (long First, long End) _gapFrames;

    /// <summary>Creates a tracker for a stream.</summary>
    /// <param name="sampleRateHz">From 8 to 192 kHz.</param>
    /// <param name="options">The method, range and delay; the defaults when null.</param>
    /// <exception cref="PitchOptionsException">The rate or an option cannot be met.</exception>
    public PitchTracker(int sampleRateHz, PitchOptions? options = null)
    {
        options ??= new PitchOptions();
        _analysis = new HopAnalysis(sampleRateHz, options, this);
        _framer = _analysis.Framer;
        SampleRateHz = sampleRateHz;
        _delaySamples = _framer.SamplesToCover(Delay);
        _missing = new bool[FramesBefore(_delaySamples) + 2];
        _frames = new List<PitchFrame>(MaxGapFrames + HopsPerSecond + (2 * _missing.Length));
        Options = options with { MinF0Hz = _analysis.Settings.MinF0Hz, MaxF0Hz = _analysis.Settings.MaxF0Hz };
    }

    /// <summary>The time from one frame to the next.</summary>
    public static TimeSpan Hop { get; } = TimeSpan.FromTicks(TimeSpan.TicksPerSecond / HopsPerSecond);

    /// <summary>The rate of the audio that it takes.</summary>
    public int SampleRateHz { get; }

    /// <summary>The options in force, with the pitch range filled in.</summary>
    public PitchOptions Options { get; }

    /// <summary>The most audio past a frame's time that is needed before the frame comes out.</summary>
    public TimeSpan Delay => _framer.Delay;

    /// <summary>The length of the stream so far, pushed and skipped samples together.</summary>
    public long PositionSamples { get; private set; }

    /// <summary>Takes samples with full scale at ±1 and returns the frames that they complete.</summary>
    /// <remarks>NaN and infinity count as silence.</remarks>
    public ReadOnlySpan<PitchFrame> Push(ReadOnlySpan<float> samples)
    {
        _frames.Clear();
        PositionSamples += samples.Length;
        _framer.Push(samples);
        return CollectionsMarshal.AsSpan(_frames);
    }

    /// <summary>Takes 16-bit samples and returns the frames that they complete.</summary>
    public ReadOnlySpan<PitchFrame> Push(ReadOnlySpan<short> samples)
    {
        _frames.Clear();
        PositionSamples += samples.Length;
        _framer.Push(samples);
        return CollectionsMarshal.AsSpan(_frames);
    }

    /// <summary>Says that audio went missing, so that later frames keep their true times.</summary>
    /// <remarks>
    /// Frames inside the gap are unvoiced. Only those of its first two seconds are certain to come out, so that a
    /// gap of any length takes bounded time and memory.
    /// </remarks>
    /// <param name="sampleCount">The length of the gap.</param>
    /// <returns>The frames that the gap completes.</returns>
    public ReadOnlySpan<PitchFrame> Skip(long sampleCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(sampleCount);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(sampleCount, long.MaxValue - PositionSamples);
        _frames.Clear();
        _gapFrames = (FramesBefore(PositionSamples), FramesBefore(PositionSamples + sampleCount));
        PositionSamples += sampleCount;

        // The method hears enough silence to ring down. The rest is jumped, in whole numbers of samples and of hops.
        long heardFirst = Math.Min(sampleCount, _delaySamples + (long)(RingDownSeconds * SampleRateHz));
        int stepsPerSecond = (int)BigInteger.GreatestCommonDivisor(SampleRateHz, HopsPerSecond);
        (long steps, long heardLast) = Math.DivRem(sampleCount - heardFirst, SampleRateHz / stepsPerSecond);
        _framer.PushSilence(heardFirst);
        Jump(steps * (HopsPerSecond / stepsPerSecond));
        _framer.PushSilence(heardLast);

        for (long frame = Math.Max(_gapFrames.First, _nextFrame); frame < _gapFrames.End; frame++)
        {
            _missing[frame % _missing.Length] = true;
        }

        _gapFrames = default;
        return CollectionsMarshal.AsSpan(_frames);
    }

    /// <summary>Ends the stream and returns its last frames. The next push starts a new stream at time 0.</summary>
    public ReadOnlySpan<PitchFrame> Flush()
    {
        // Appending keeps the last push's frames whole, as in [.. Push(samples), .. Flush()].
        int pushed = _frames.Count;
        _framer.PushSilence(_delaySamples);
        int pastTheEnd = (int)(_nextFrame - FramesBefore(PositionSamples));
        CollectionsMarshal.SetCount(_frames, _frames.Count - pastTheEnd);
        Reset();
        return CollectionsMarshal.AsSpan(_frames)[pushed..];
    }

    /// <summary>Forgets the stream, with the frames still inside. The next push starts a new one at time 0.</summary>
    public void Reset()
    {
        _analysis.Reset();
        Array.Clear(_missing);
        PositionSamples = _nextFrame = _jumpedFrames = 0;
    }

    [MethodImpl(Simd.Kernel)]
    void IEstimateSink.OnEstimate(long frameIndex, PitchEstimate estimate, float levelDb)
    {
        if (frameIndex < 0)
        {
            return;
        }

        long frame = frameIndex + _jumpedFrames;
        _nextFrame = frame + 1;
        ref bool marked = ref _missing[frame % _missing.Length];
        bool missing = marked || (frame >= _gapFrames.First && frame < _gapFrames.End);
        marked = false;
        if (missing || levelDb <= PitchFrame.SilenceDb)
        {
            AddSilentFrame(frame);
            return;
        }

        float f0Hz = estimate.Voiced || Options.KeepUnvoiced ? estimate.F0Hz : 0;
        _frames.Add(new PitchFrame((double)frame / HopsPerSecond, f0Hz, estimate.Confidence, estimate.Voiced, levelDb));
    }

    internal static void CheckSampleRate(int sampleRateHz)
    {
        if (sampleRateHz is < MinSampleRateHz or > MaxSampleRateHz)
        {
            throw new PitchOptionsException(
                $"The sample rate must be from {MinSampleRateHz} to {MaxSampleRateHz} Hz, not {sampleRateHz} Hz.");
        }
    }

    private void Jump(long frameCount)
    {
        long end = Math.Min(_nextFrame + frameCount, _gapFrames.First + MaxGapFrames);
        for (long frame = _nextFrame; frame < end; frame++)
        {
            AddSilentFrame(frame);
        }

        _jumpedFrames += frameCount;
        _nextFrame += frameCount;
    }

    private void AddSilentFrame(long frame) =>
        _frames.Add(new PitchFrame((double)frame / HopsPerSecond, 0, 0, false, PitchFrame.SilenceDb));

    private long FramesBefore(long positionSamples) =>
        (positionSamples / SampleRateHz * HopsPerSecond) // whole seconds apart, so that nothing overflows
        + (((positionSamples % SampleRateHz * HopsPerSecond) + SampleRateHz - 1) / SampleRateHz);
}
