using System.Numerics.Tensors;
using StreamingPitch.Audio.Files;

namespace StreamingPitch.Audio.Tests;

/// <summary>One phrase, what sox and ffmpeg make of it, and ways to read the results.</summary>
internal sealed class Recordings : IDisposable
{
    public const int RateHz = 44_100;
    public const double Seconds = 2;

    private readonly TempFolder _folder = new();

    public Recordings() => Clean = Phrase.WriteWav(_folder.File("clean.wav"), RateHz);

    /// <summary>Two glides with a pause between. No stretch repeats, so a shift in time cannot hide.</summary>
    public static float[] Phrase { get; } = Signals.Voice(ContourHz, Seconds, RateHz, peak: 0.5);

    public string Clean { get; }

    public static double ContourHz(double seconds) => seconds switch
    {
        > 0.1 and < 0.9 => 110 * Math.Pow(2, seconds),
        > 1.1 and < 1.9 => 300 * Math.Pow(2, 1.1 - seconds),
        _ => 0,
    };

    /// <summary>Runs a command such as "sox IN -b 8 OUT.wav", and returns a path whose name tells nothing.</summary>
    /// <remarks>Without an OUT, the recording is what the program writes into a pipe.</remarks>
    public string Make(string command)
    {
        string[] words = command.Split(' ');
        string? extension = words.FirstOrDefault(word => word.StartsWith("OUT.", StringComparison.Ordinal))?[3..];
        string path = _folder.File(Path.GetRandomFileName() + ".dat");
        ProcessResult result = ChildProcess.Run(words[0], [.. words[1..].Select(word =>
            word == "IN" ? Clean : word == "OUT" + extension ? path + extension : word)]);
        if (extension is null)
        {
            File.WriteAllBytes(path, result.OutputBytes);
        }
        else
        {
            File.Move(path + extension, path);
        }

        return path;
    }

    /// <summary>The phrase, with stamps that jump in its pause. The output is such as "-c:a flac OUT.mka".</summary>
    public string MakeWithGap(double gapSeconds, string output) => Make(FormattableString.Invariant(
        $"ffmpeg -i IN -af asetnsamples=441,asetpts=PTS+gte(T\\,1)*{gapSeconds}/TB {output}"));

    public string Write(byte[] bytes, string name = "written.dat")
    {
        File.WriteAllBytes(_folder.File(name), bytes);
        return _folder.File(name);
    }

    /// <summary>Reads a recording in both ways, which must agree.</summary>
    public static (float[] Samples, int RateHz, string? Warning) ReadAsFileAndAsPipe(string path)
    {
        using var file = AudioFile.Open(path);
        using var piped = AudioFile.Open(new Trickle(File.ReadAllBytes(path)));
        float[] samples = file.ReadAll();

        Assert.True(samples.AsSpan().SequenceEqual(piped.ReadAll()), "A pipe gives other samples than the file.");
        Assert.Equal(file.Warning, piped.Warning);
        return (samples, file.SampleRateHz, file.Warning);
    }

    /// <summary>The shift, in samples, at which a stretch of the decoded sound matches the phrase best.</summary>
    public static int FindShift(float[] decoded, int rateHz = RateHz)
    {
        float[] phrase = rateHz == RateHz ? Phrase : Signals.Voice(ContourHz, Seconds, rateHz);
        (int start, int length, int reach) = (rateHz * 3 / 2, rateHz / 5, rateHz / 16);
        return Enumerable.Range(-reach, 2 * reach).MaxBy(shift =>
            TensorPrimitives.Dot<float>(phrase.AsSpan(start, length), decoded.AsSpan(start + shift, length)));
    }

    public void Dispose() => _folder.Dispose();
}

/// <summary>A stream that cannot seek and gives a few bytes at a time, as a slow upload does.</summary>
internal sealed class Trickle(byte[] bytes, int bytesPerRead = 997, Exception? failureAtEnd = null) : ForwardStream
{
    private int _position;

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(Math.Min(buffer.Length, bytesPerRead), bytes.Length - _position);
        bytes.AsSpan(_position, count).CopyTo(buffer);
        _position += count;
        return count == 0 && failureAtEnd is not null ? throw failureAtEnd : count;
    }
}
