using System.Globalization;
using MathNet.Numerics.Statistics;

namespace StreamingPitch.Intonation;

/// <summary>A time and its pitch, which is 0 where unvoiced, with what else the file tells of it.</summary>
internal readonly record struct ContourPoint(
    double Seconds, double F0Hz, float? Confidence = null, float? LevelDb = null);

/// <summary>Gathers and checks the points of a contour in any format, and turns them into frames.</summary>
internal sealed class ContourPoints(double maxSeconds)
{
    private const double LowestF0Hz = 20;
    private const double HighestF0Hz = 5000;
    private const int MostPointsPerSecond = 1000;

    // Points that are usually further apart than this are a sketch, in which all are joined.
    private const double SketchStepSeconds = 0.05;

    private readonly BlockList<ContourPoint> _points = [];

    /// <summary>Adds the next point. A fault names its place, which is a line unless said otherwise.</summary>
    public void Add(ContourPoint point, long place, string placeName = "Line")
    {
        (double seconds, double f0Hz) = (point.Seconds, point.F0Hz);
        FormattableString? fault = null;
        if (!(seconds >= 0 && seconds <= maxSeconds))
        {
            fault = $"The time must be from 0 to {maxSeconds} seconds, not {seconds}.";
        }
        else if (_points.Count > 0 && seconds < _points[^1].Seconds)
        {
            fault = $"The time goes back from {_points[^1].Seconds} to {seconds}; sort the rows by time.";
        }
        else if (f0Hz is > 0 and (< LowestF0Hz or > HighestF0Hz))
        {
            fault = $"f0 must be from {LowestF0Hz} to {HighestF0Hz} Hz, or 0 for no voice, not {f0Hz}.";
        }
        else if (_points.Count > maxSeconds * MostPointsPerSecond)
        {
            fault = $"There are more than {maxSeconds * MostPointsPerSecond} rows.";
        }

        if (fault is not null)
        {
            throw new InvalidDataException($"{placeName} {place}: {fault.ToString(CultureInfo.InvariantCulture)}");
        }

        _points.Add(point);
    }

    /// <summary>The frames of rows, up to the last. Rows that are missing from a dense table are a pause.</summary>
    public PitchFrame[] RowsToFrames()
    {
        if (_points.Count == 0)
        {
            throw new InvalidDataException("There are no rows of time and f0 in it.");
        }

        double step = UsualStepSeconds();
        double longestJoinSeconds =
            step > SketchStepSeconds ? double.MaxValue : Math.Max(2.5 * step, FrameRate.ToSeconds(2));
        return ToFrames(step, longestJoinSeconds, frameCount: 0);
    }

    /// <summary>
    /// The frames of a tier, which has no unvoiced points. In a tracker's, known by its even steps, every missing
    /// point is a pause. One that was drawn or stylized is joined throughout, as Praat plays it.
    /// </summary>
    public PitchFrame[] TierToFrames(double endSeconds)
    {
        ContourFile.CheckLength(endSeconds, maxSeconds);
        double step = UsualStepSeconds();
        bool isTracked = step <= SketchStepSeconds
            && 2 * Steps().Count(each => Math.Abs(each - step) <= 0.1 * step) >= _points.Count - 1;
        long frameCount = FrameRate.ToFrames(Math.Max(endSeconds, 0));
        return isTracked ? ToFrames(step, 1.5 * step, frameCount) : ToFrames(0, double.MaxValue, frameCount);
    }

    private double[] Steps() => Enumerable.Range(1, Math.Max(0, _points.Count - 1))
        .Select(i => _points[i].Seconds - _points[i - 1].Seconds).ToArray();

    private double UsualStepSeconds() => _points.Count > 1 ? ArrayStatistics.MedianInplace(Steps()) : 0;

    private PitchFrame[] ToFrames(double stepSeconds, double longestJoinSeconds, long frameCount)
    {
        BlockList<ContourPoint> points = _points.Count > 0 ? _points : [new ContourPoint(0, 0)];
        double reachSeconds = Math.Clamp(stepSeconds, FrameRate.ToSeconds(1), SketchStepSeconds) / 2;

        // A row that was added by hand has no level, and must not stand out from the others.
        float usualDb = points.Where(point => point.F0Hz > 0).Select(point => point.LevelDb).OfType<float>()
            .DefaultIfEmpty().Median();
        var frames = new PitchFrame[Math.Max(frameCount, FrameRate.ToFrames(points[^1].Seconds) + 1)];
        for (int n = 0, i = 0; n < frames.Length; n++)
        {
            double seconds = FrameRate.ToSeconds(n);
            while (i + 1 < points.Count && points[i + 1].Seconds <= seconds)
            {
                i++;
            }

            (ContourPoint before, ContourPoint after) = (points[i], points[Math.Min(i + 1, points.Count - 1)]);
            ContourPoint nearest = seconds - before.Seconds <= after.Seconds - seconds ? before : after;
            double span = after.Seconds - before.Seconds;
            bool joined = before.F0Hz > 0 && after.F0Hz > 0
                && seconds >= before.Seconds && span > 0 && span <= longestJoinSeconds;
            double share = (seconds - before.Seconds) / span;
            ContourPoint here = joined
                ? nearest with { F0Hz = before.F0Hz * Math.Pow(after.F0Hz / before.F0Hz, share) }
                : Math.Abs(seconds - nearest.Seconds) <= reachSeconds ? nearest : default;
            frames[n] = here.F0Hz > 0
                ? new PitchFrame(seconds, (float)here.F0Hz, here.Confidence ?? 1, Voiced: true, here.LevelDb ?? usualDb)
                : new PitchFrame(seconds, 0, here.Confidence ?? 0, Voiced: false, here.LevelDb ?? PitchFrame.SilenceDb);
        }

        return frames;
    }
}
