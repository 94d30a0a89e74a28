namespace StreamingPitch.Dsp;

/// <summary>The impulse response of a Kaiser-windowed low-pass filter.</summary>
internal static class WindowedSinc
{
    /// <summary>The response, not normalised, at a distance in samples from the centre.</summary>
    /// <param name="distance">Samples from the centre.</param>
    /// <param name="cutoff">Cycles a sample.</param>
    /// <param name="halfWidth">The distance at which the window ends.</param>
    /// <param name="beta">Kaiser's shape: larger gives a deeper stop band and a wider transition.</param>
    public static double At(double distance, double cutoff, double halfWidth, double beta)
    {
        double position = distance / halfWidth;
        double angle = Math.PI * (2 * cutoff * distance);
        return Math.Abs(position) >= 1
            ? 0
            : (angle == 0 ? 1 : Math.Sin(angle) / angle) * BesselI0LessOne(beta * Math.Sqrt(1 - (position * position)));
    }

    // By its power series. Loading Math.NET for this would take a twentieth of the tool's start-up.
    private static double BesselI0LessOne(double x)
    {
        (double sum, double term) = (0, 1);
        for (int k = 1; term > 1e-17 * sum; k++)
        {
            term *= x * x / (4 * k * k);
            sum += term;
        }

        return sum;
    }
}
