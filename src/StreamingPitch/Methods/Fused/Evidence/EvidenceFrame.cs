using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Evidence;

/// <summary>The kinds of evidence, one row of the grid each. None depends on the input's level.</summary>
internal enum EvidenceRow
{
    /// <summary>Log envelope of the fourth SFF stage, against the strongest bin.</summary>
    SlowSpectrum,

    /// <summary>The same of the second stage, which is blurred in frequency but more recent.</summary>
    FastSpectrum,

    /// <summary>Log envelope over the noise floor.</summary>
    OverFloor,

    /// <summary>Log envelope over its own mean of the last half second: what is new, and what is dying away.</summary>
    OverMean,

    /// <summary>How little the frequency that a bin hears moves from hop to hop.</summary>
    Steadiness,

    /// <summary>How many SFF bins hear this very frequency.</summary>
    Agreement,

    /// <summary>Root cepstrum, mostly of what stands over the noise floor.</summary>
    Cepstrum,

    /// <summary>Correlogram of the gammatone bands.</summary>
    Subbands,

    /// <summary>The bin's own place on the grid. From this row on, none changes or is shifted.</summary>
    Position,

    /// <summary>How near the bin is to 50, 60, 100 or 120 Hz.</summary>
    Mains,

    /// <summary>All ones: the first layer's bias.</summary>
    Constant,
}

/// <summary>
/// All that the network sees of one hop. Training stores these very values. Nothing of it outlasts the hop, so the
/// tracker keeps it in <see cref="Scratch"/>.
/// </summary>
internal readonly ref struct EvidenceFrame
{
    public const int MeasuredRowCount = (int)EvidenceRow.Position;
    public const int RowCount = (int)EvidenceRow.Constant + 1;

    /// <summary>Values for the whole hop: recent levels, then the spectrum's, and last 1, or 0 in a gap.</summary>
    public const int SummaryLength = LevelEvidence.SummaryLength + SpectralEvidence.SummaryLength + 1;

    /// <summary>The place in the summary of 1 + the log of the level against its quick peak.</summary>
    public const int LoudnessIndex = LevelEvidence.SummaryLength + 1;

    /// <summary>The floats that a frame takes: the rows, the summary and the level.</summary>
    public const int Length = RowsLength + SummaryLength + 1;

    // Zeros lie between the measured rows, so a view shifted to any harmonic reads no other row.
    private const int Padding = 80;
    private const int Stride = Padding + PitchGrid.Bins + 16;
    private const int FixedStart = (MeasuredRowCount * Stride) + Padding;
    private const int RowsLength = FixedStart + ((RowCount - MeasuredRowCount) * PitchGrid.Bins);

    private static readonly float[] FixedRows = MakeFixedRows();

    private readonly Span<float> _values;

    /// <summary>Starts a frame in <see cref="Length"/> floats, whatever they hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EvidenceFrame(Span<float> memory)
    {
        _values = memory[..Length];
        memory[..FixedStart].Clear();
        Simd.Copy(FixedRows, memory[FixedStart..]);
    }

    /// <summary>What the network reads for every bin: a row, at a multiple of the bin's pitch.</summary>
    public static EvidenceView[] SurveyViews { get; } =
    [
        .. At(EvidenceRow.SlowSpectrum, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6),
        .. At(EvidenceRow.FastSpectrum, 1, 2, 3),
        .. At(EvidenceRow.OverFloor, 1, 2, 3, 4),
        .. At(EvidenceRow.OverMean, 1, 2),
        .. At(EvidenceRow.Steadiness, 1, 2, 3),
        .. At(EvidenceRow.Agreement, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7),
        .. At(EvidenceRow.Cepstrum, 1),
        .. At(EvidenceRow.Subbands, 1),
        .. At(EvidenceRow.Position, 1),
        .. At(EvidenceRow.Constant, 1),
    ];

    /// <summary>What it reads besides for the few likely ones.</summary>
    public static EvidenceView[] CloseViews { get; } =
    [
        .. At(EvidenceRow.SlowSpectrum, 1 / 3.0, 0.5, 2 / 3.0, 1, 4 / 3.0, 2, 3, 4, 4.5, 7, 8, 10),
        .. At(EvidenceRow.FastSpectrum, 1, 1.5, 4),
        .. At(EvidenceRow.OverFloor, 1, 5, 6),
        .. At(EvidenceRow.OverMean, 1, 2, 3, 4),
        .. At(EvidenceRow.Steadiness, 1, 2, 4, 6),
        .. At(EvidenceRow.Agreement, 8),
        .. At(EvidenceRow.Cepstrum, 0.5, 2),
        .. At(EvidenceRow.Subbands, 0.5, 2),
        .. At(EvidenceRow.Position, 1),
        .. At(EvidenceRow.Mains, 1),
    ];

    public Span<float> Rows => _values[..RowsLength];

    public Span<float> Summary => _values.Slice(RowsLength, SummaryLength);

    /// <summary>
    /// The natural log of the strongest envelope. The network only ever compares it with its earlier values.
    /// </summary>
    public ref float LogLevel => ref _values[^1];

    /// <summary>The amplitude as a share of its peak in the last second or so.</summary>
    public float Loudness => MathF.Exp(Summary[LoudnessIndex] - 1);

    public Span<float> this[EvidenceRow row] => _values.Slice(StartOf(row), PitchGrid.Bins);

    public static int StartOf(EvidenceRow row) => (int)row < MeasuredRowCount
        ? ((int)row * Stride) + Padding
        : FixedStart + (((int)row - MeasuredRowCount) * PitchGrid.Bins);

    private static float[] MakeFixedRows()
    {
        float[] rows = new float[RowsLength];
        for (int bin = 0; bin < PitchGrid.Bins; bin++)
        {
            rows[StartOf(EvidenceRow.Position) + bin] = (bin - 80) / 40f;
            rows[StartOf(EvidenceRow.Constant) + bin] = 1;
        }

        foreach (double hz in (ReadOnlySpan<double>)[50, 60, 100, 120])
        {
            double bin = PitchGrid.ToBin(hz);
            rows[StartOf(EvidenceRow.Mains) + (int)bin] = (float)(3 * (1 - (bin % 1)));
            rows[StartOf(EvidenceRow.Mains) + (int)bin + 1] = (float)(3 * (bin % 1));
        }

        return rows[FixedStart..];
    }

    private static EvidenceView[] At(EvidenceRow row, params double[] multiples) => Array.ConvertAll(
        multiples, multiple => new EvidenceView(row, (int)Math.Round(PitchGrid.BinsPerOctave * Math.Log2(multiple))));
}

/// <summary>A row, shifted along the grid.</summary>
internal sealed record EvidenceView(EvidenceRow Row, int ShiftBins)
{
    /// <summary>Where the view's bin 0 lies in <see cref="EvidenceFrame.Rows"/>.</summary>
    public int Start => EvidenceFrame.StartOf(Row) + ShiftBins;

    /// <summary>The view reads only zeros from this bin on.</summary>
    public int FilledBins => -ShiftBins + Row switch
    {
        EvidenceRow.Cepstrum => CepstralEvidence.FilledBins,
        EvidenceRow.Subbands => SubbandEvidence.FilledBins,
        _ => PitchGrid.Bins,
    };
}
