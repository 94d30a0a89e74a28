using System.Numerics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using StreamingPitch.Dsp;
using StreamingPitch.Methods.Gammatone;

namespace StreamingPitch.Perf.Methods;

/// <summary>
/// One call of each kernel at its method's default size, beside the loop that one would write without vectors.
/// </summary>
[CategoriesColumn]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
[MemoryDiagnoser(displayGenColumns: false)]
public class KernelBenchmarks
{
    private static readonly double[] CentresHz = FrequencyCoverage.CentresHz(60, 1270, 18);

    private readonly float[] _sound = SyntheticVoice.Dialogue(1, 16_000)[4000..5000];
    private readonly float[] _taps = SyntheticVoice.Dialogue(1, 16_000)[6000..7000];
    private readonly float[] _output = new float[8000];
    private readonly Resampler _resampler = new(48_000, 8000);
    private readonly SffBank _sffBank = new(8000, 10, 0.995);
    private readonly RootCepstrum _cepstrum = new(10, [.. Enumerable.Range(20, 141).Select(lag => lag / 8000.0)]);
    private readonly ZeroFrequencyFilter _zeroFrequencyFilter = new(75, 4, 1.25);
    private readonly GammatoneBank _gammatoneBank = new(16_000, CentresHz);
    private readonly PeriodicityFunction _periodicity = new(400, 321, 800);
    private readonly Complex[] _sffState = new Complex[401];
    private readonly Complex[] _gammatoneState = new Complex[4 * CentresHz.Length];
    private readonly Complex[] _sffPoles =
        [.. Enumerable.Range(0, 401).Select(bin => Complex.FromPolarCoordinates(0.995, Math.PI * bin / 400))];

    private readonly Complex[] _gammatonePoles =
        [.. CentresHz.Select(hz => Complex.Exp(Math.Tau / 16_000 * new Complex(-GammatoneBank.ErbHz(hz), hz)))];

    [Benchmark(Baseline = true), BenchmarkCategory(nameof(Resampler))]
    public void ResamplerScalar() =>
        ScalarKernels.Decimate(_sound, _taps.AsSpan(0, 96), 6, _output.AsSpan(0, 80));

    [Benchmark, BenchmarkCategory(nameof(Resampler))]
    public void ResamplerVector() => _resampler.Process(_sound.AsSpan(0, 480), _output);

    [Benchmark(Baseline = true), BenchmarkCategory(nameof(SffBank))]
    public void SffBankScalar() =>
        ScalarKernels.StrongestSpectrum(_sound.AsSpan(0, 80), _sffPoles, _sffState, _output);

    [Benchmark, BenchmarkCategory(nameof(SffBank))]
    public void SffBankVector() => _sffBank.StrongestSpectrum(_sound.AsSpan(0, 80), out _);

    // With a table of cosines, the scalar transform is a dot product for each lag.
    [Benchmark(Baseline = true), BenchmarkCategory(nameof(RootCepstrum))]
    public void RootCepstrumScalar() =>
        ScalarKernels.Correlate(_sound, _taps.AsSpan(0, 401), _output.AsSpan(0, 141));

    [Benchmark, BenchmarkCategory(nameof(RootCepstrum))]
    public void RootCepstrumVector() => _cepstrum.Transform(_taps.AsSpan(0, 401), _output);

    [Benchmark(Baseline = true), BenchmarkCategory(nameof(ZeroFrequencyFilter))]
    public void ZeroFrequencyFilterScalar() =>
        ScalarKernels.Correlate(_sound, _taps.AsSpan(0, 401), _output.AsSpan(0, 80));

    [Benchmark, BenchmarkCategory(nameof(ZeroFrequencyFilter))]
    public void ZeroFrequencyFilterVector() => _zeroFrequencyFilter.Filter(_sound, 50, _output.AsSpan(0, 80));

    [Benchmark(Baseline = true), BenchmarkCategory(nameof(GammatoneBank))]
    public void GammatoneBankScalar() =>
        ScalarKernels.Gammatone(_sound.AsSpan(0, 160), _gammatonePoles, _gammatoneState, _output);

    [Benchmark, BenchmarkCategory(nameof(GammatoneBank))]
    public void GammatoneBankVector() => _gammatoneBank.Process(_sound.AsSpan(0, 160), _output);

    [Benchmark(Baseline = true), BenchmarkCategory(nameof(PeriodicityFunction))]
    public void PeriodicityFunctionScalar() =>
        ScalarKernels.Periodicity(_sound, 400, _output.AsSpan(0, 322));

    [Benchmark, BenchmarkCategory(nameof(PeriodicityFunction))]
    public void PeriodicityFunctionVector() => _periodicity.Compute(_sound);
}
