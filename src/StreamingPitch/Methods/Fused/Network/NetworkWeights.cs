using StreamingPitch.Dsp;

namespace StreamingPitch.Methods.Fused.Network;

/// <summary>The trained weights, in the order in which training/network.py declares its layers.</summary>
internal sealed class NetworkWeights
{
    public const int HeadCount = 3;
    public const string ResourceName = "StreamingPitch.fused-weights.bin";

    private static readonly Lazy<NetworkWeights> LazyEmbedded = new(() =>
    {
        using Stream stream = typeof(NetworkWeights).Assembly.GetManifestResourceStream(ResourceName)!;
        return new NetworkWeights(stream);
    });

    public NetworkWeights(Stream stream)
    {
        using var reader = new BinaryReader(stream);
        Layer Next() => new(ReadTensor(reader), ReadTensor(reader));
        NarrowLayer NextNarrow() => new(ReadTensor(reader), ReadTensor(reader));
        DenseLayer NextDense() => new(ReadTensor(reader), ReadTensor(reader));
        DenseLayer[] WithEachBias(DenseLayer first) =>
            [first, new(first, ReadTensor(reader)), new(first, ReadTensor(reader))];
        DenseLayer[] Split(float[] matrix, float[] bias)
        {
            // Into the three gates of the recurrent unit.
            var parts = new DenseLayer[3];
            for (int part = 0; part < parts.Length; part++)
            {
                (int size, int outputs) = (matrix.Length / parts.Length, bias.Length / parts.Length);
                parts[part] = new(
                    matrix.AsSpan(part * size, size).ToArray(), bias.AsSpan(part * outputs, outputs).ToArray());
            }

            return parts;
        }

        Expand = new(ReadTensor(reader), Survey.ViewRows);
        Salience = new(ReadTensor(reader), Survey.ChannelRows);
        Prior = ReadTensor(reader);
        float[] read = ReadTensor(reader);
        ReadHistory = DescriptionHistory.Pack((input, output) => read[(output * read.Length / Layer.Width) + input]);
        Read = new Layer(read, ReadTensor(reader), firstInput: DescriptionHistory.WindowLength);
        (Deepen, Mix) = (Next(), Next());
        (float[] fromInput, float[] fromState) = (ReadTensor(reader), ReadTensor(reader));
        GatesFromInput = Split(fromInput, ReadTensor(reader));
        GatesFromState = Split(fromState, ReadTensor(reader));
        (Admit, Steer) = (NextNarrow(), NextDense());
        Recall = new Layer(ReadTensor(reader), new float[Layer.Width]);
        Refine = Next();
        Score = Next();
        Weigh = WithEachBias(NextDense());
        Verdict = NextNarrow();
        Review = WithEachBias(NextDense());
        Ruling = [NextNarrow(), NextNarrow(), NextNarrow()];
    }

    /// <summary>The one copy that all streams share.</summary>
    public static NetworkWeights Embedded => LazyEmbedded.Value;

    public MatrixKernel Expand { get; }

    public MatrixKernel Salience { get; }

    public float[] Prior { get; }

    /// <summary>The first wide layer's weights for the history.</summary>
    public PairMatrix[] ReadHistory { get; }

    /// <summary>The rest of that layer.</summary>
    public Layer Read { get; }

    public Layer Deepen { get; }

    public Layer Mix { get; }

    public DenseLayer[] GatesFromInput { get; }

    public DenseLayer[] GatesFromState { get; }

    public NarrowLayer Admit { get; }

    public DenseLayer Steer { get; }

    public Layer Recall { get; }

    public Layer Refine { get; }

    public Layer Score { get; }

    public DenseLayer[] Weigh { get; }

    public NarrowLayer Verdict { get; }

    public DenseLayer[] Review { get; }

    public NarrowLayer[] Ruling { get; }

    /// <summary>Reads a length and that many 16-bit floats.</summary>
    private static float[] ReadTensor(BinaryReader reader)
    {
        float[] values = new float[reader.ReadInt32()];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (float)reader.ReadHalf();
        }

        return values;
    }
}
