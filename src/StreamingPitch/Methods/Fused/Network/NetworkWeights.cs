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
        Layer[] WithEachBias(Layer first) => [first, new(first, ReadTensor(reader)), new(first, ReadTensor(reader))];
        Layer[] Split(float[] matrix, float[] bias)
        {
            // Into the three gates of the recurrent unit.
            var parts = new Layer[3];
            for (int part = 0; part < parts.Length; part++)
            {
                (int size, int outputs) = (matrix.Length / parts.Length, bias.Length / parts.Length);
                parts[part] = new Layer(matrix.AsSpan(part * size, size), bias.AsSpan(part * outputs, outputs));
            }

            return parts;
        }

        Expand = Layer.ByInput(ReadTensor(reader), Survey.Channels, Survey.Channels);
        Salience = Layer.ByInput(ReadTensor(reader), Survey.SalienceHops, Survey.SalienceHops);
        Prior = ReadTensor(reader);
        (Read, Deepen, Mix) = (Next(), Next(), Next());
        ReadHistory = DescriptionHistory.Pack((input, output) => Read.Matrix[(input * Layer.Width) + output]);
        (float[] fromInput, float[] fromState) = (ReadTensor(reader), ReadTensor(reader));
        GatesFromInput = Split(fromInput, ReadTensor(reader));
        GatesFromState = Split(fromState, ReadTensor(reader));
        (Admit, Steer) = (NextNarrow(), Next());
        Recall = new Layer(ReadTensor(reader), new float[Layer.Width]);
        Refine = Next();
        Score = Next();
        Weigh = WithEachBias(Next());
        Verdict = NextNarrow();
        Review = WithEachBias(Next());
        Ruling = [NextNarrow(), NextNarrow(), NextNarrow()];
    }

    /// <summary>The one copy that all streams share.</summary>
    public static NetworkWeights Embedded => LazyEmbedded.Value;

    public AlignedFloats Expand { get; }

    public AlignedFloats Salience { get; }

    public float[] Prior { get; }

    public Layer Read { get; }

    /// <summary>The first inputs of <see cref="Read"/>, in the form in which they are applied.</summary>
    public PairMatrix[] ReadHistory { get; }

    public Layer Deepen { get; }

    public Layer Mix { get; }

    public Layer[] GatesFromInput { get; }

    public Layer[] GatesFromState { get; }

    public NarrowLayer Admit { get; }

    public Layer Steer { get; }

    public Layer Recall { get; }

    public Layer Refine { get; }

    public Layer Score { get; }

    public Layer[] Weigh { get; }

    public NarrowLayer Verdict { get; }

    public Layer[] Review { get; }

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
