using System.Runtime.InteropServices;
using StreamingPitch.Methods.Fused.Network;
using StreamingPitch.Training;
using StreamingPitch.Training.Recorded;
using StreamingPitch.Training.Scenes;
using StreamingPitch.Training.Synthesis;

if (args is not [string materialFolder, string folder, string clipsText, string seedText, string stage,
    .. var weightsPath]
    || !int.TryParse(clipsText, out int clips) || clips is < 1 or >= Dice.Streams
    || !byte.TryParse(seedText, out byte seed) || !Mix.ByStage.TryGetValue(stage, out Mix? mix)
    || weightsPath.Length > 1)
{
    Console.Error.WriteLine("Writes the network's examples, or with its weights the referee's. "
        + "Arguments: MATERIAL FOLDER CLIPS SEED(0-255) broad|polish|tones|referee [WEIGHTS]");
    return 2;
}

Directory.CreateDirectory(folder);
var material = new Material(materialFolder);
var backgrounds = new Backgrounds(new Dice(seed, stream: 0), material);
if (weightsPath is [string path])
{
    using FileStream stored = File.OpenRead(path);
    var weights = new NetworkWeights(stored);
    int[] heads = [.. Enumerable.Range(0, NetworkWeights.HeadCount)];
    Write([.. heads.Select(head => $"head-{head}.f32")],
        clip => [.. heads.Select(head => Bytes(Hearing.Record(clip, weights, head)))]);
}
else
{
    File.WriteAllText(Path.Combine(folder, "layout.json"), ExampleRecorder.DescribeLayout());
    Write(["evidence.i8", "labels.f32"],
        clip => ExampleRecorder.Record(clip) is var (evidence, labels) ? [evidence, Bytes(labels)] : []);
}

return 0;

static byte[] Bytes(float[] values) => MemoryMarshal.AsBytes<float>(values).ToArray();

// Each clip has its own seed and they are written in order, so the number of cores does not change the result.
void Write(string[] names, Func<Clip, byte[][]> record)
{
    FileStream[] files = [.. names.Select(name => File.Create(Path.Combine(folder, name)))];
    foreach (int[] batch in Enumerable.Range(1, clips).Chunk(64))
    {
        foreach (byte[][] parts in batch.AsParallel().AsOrdered()
            .Select(index => record(mix.Make(index, new Dice(seed, index), material, backgrounds))))
        {
            Array.ForEach([.. files.Zip(parts)], pair => pair.First.Write(pair.Second));
        }
    }

    Array.ForEach(files, file => file.Dispose());
}
