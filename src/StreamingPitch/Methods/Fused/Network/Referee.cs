using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>
/// Hears the network and the fine stage, and decides how far to move from one's pitch to the other's. It is trained on
/// what both really say; training/referee.py is its twin.
/// </summary>
internal sealed class Referee(NetworkWeights weights, int head)
{
    public const int InputLength = Head.OpinionLength + 11;
    public const int HiddenLength = 32;

    // About two seconds of voice: a room stays, while any one hop says little of it.
    private const float HabitRate = 0.005f;

    private readonly float[] _input = new float[InputLength];
    private float _usualDoubt;
    private int _sureHops;

    /// <summary>What it heard for the latest ruling.</summary>
    public ReadOnlySpan<float> Input => _input;

    /// <summary>The pitch on the grid.</summary>
    [MethodImpl(Simd.Kernel), SkipLocalsInit]
    public float Rule(ReadOnlySpan<float> opinion, float echoLogOdds, float coarseBin, in Measurement measured)
    {
        float stepBins = (float)PitchGrid.ToBin(measured.F0Hz) - coarseBin;
        float logDoubt = MathF.Log((50 * measured.Spread) + Math.Max(0, 1 - measured.Harmonicity) + 1e-3f);
        if (opinion[^2] > 1)
        {
            _sureHops = Math.Min(_sureHops + 1, 1000);
            _usualDoubt = float.Lerp(_usualDoubt, logDoubt, Math.Max(HabitRate, 1f / (_sureHops + 4)));
        }

        opinion.CopyTo(_input);
        float direction = stepBins < 0 ? -35 : 35;
        ReadOnlySpan<float> facts =
        [
            stepBins, logDoubt, _usualDoubt, MathF.Log(Math.Abs(stepBins) + 0.03f),
            2 * Math.Min(measured.Harmonicity, 1.2f), direction * measured.Change, direction * measured.CoarseChange,
            Math.Clamp(echoLogOdds, -7, 4) / 2, 100 * measured.Unrest, 6f / measured.Periods, (coarseBin - 80) / 40,
        ];
        facts.CopyTo(_input.AsSpan(opinion.Length));
        Span<float> rounded = stackalloc float[2 * DenseKernel.Block], hidden = stackalloc float[Layer.Width];
        _input.CopyTo(rounded);
        weights.Review[head].Apply(DenseKernel.Round(rounded, InputLength), hidden);
        Layer.Rectify(hidden);
        float ruling = weights.Ruling[head].Output(0, hidden[..HiddenLength]);

        // Where the harmonics agree to the last cent, no learned doubt can outweigh them.
        float trust = 1 / (1 + MathF.Exp((2 * logDoubt) - Math.Clamp(ruling, -6, 30)));

        // In an echo the harmonics agree on a pitch that has passed, unless it stands still. A dry room reads about -6.
        trust *= 1 - (Ramp(echoLogOdds, -5.5f, -4) * Ramp(measured.Unrest, 0.0015f, 0.0035f));
        return coarseBin + (trust * stepBins);
    }

    public void Reset() => (_usualDoubt, _sureHops) = (0, 0);

    private static float Ramp(float value, float from, float to) => Math.Clamp((value - from) / (to - from), 0, 1);
}
