using System.CommandLine;
using System.CommandLine.Parsing;
using StreamingPitch.Audio;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Commands.Flags;

/// <summary>The flags that describe a recording without a header, and the way to open any recording.</summary>
internal sealed class InputFlags
{
    private readonly Option<string> _raw = new("--raw")
    {
        Description = "The input has no header and holds such samples; also s24le, s32le, f64le, u8, s8, mulaw, alaw.",
        HelpName = "s16le|f32le",
    };

    private readonly Option<string> _rate =
        new("--rate") { Description = "The sample rate of --raw input.", HelpName = "HZ" };

    private readonly Option<string> _channels = new("--channels")
    {
        Description = "The number of channels of --raw input. [default: 1]",
        HelpName = "N",
    };

    /// <summary>Adds the flags to a command.</summary>
    public InputFlags(Command command)
    {
        command.Add(_raw);
        command.Add(_rate);
        command.Add(_channels);
    }

    /// <summary>Adds an argument that names one recording or contour.</summary>
    public static Argument<string> AddFileOrContour(Command command) =>
        AddFile(command, description: "A recording or a contour (CSV, JSON, PitchTier), or - for standard input.");

    /// <summary>Adds an argument that names one recording.</summary>
    public static Argument<string> AddFile(
        Command command, string name = "FILE", string description = "A recording, or - for standard input.")
    {
        var file = new Argument<string>(name) { Description = description, CustomParser = Wildcards.ParseOne };
        file.Validators.Add(RefuseUnknownFlags);
        command.Add(file);
        return file;
    }

    /// <summary>The paths that two file arguments name.</summary>
    /// <exception cref="UsageException">Both are standard input.</exception>
    public static (string, string) ReadPaths(ParseResult parsed, Argument<string> first, Argument<string> second)
    {
        (string, string) paths = (parsed.GetRequiredValue(first), parsed.GetRequiredValue(second));
        return paths is (AudioInput.StandardInputPath, AudioInput.StandardInputPath)
            ? throw new UsageException($"Only one of {first.Name} and {second.Name} can be standard input.")
            : paths;
    }

    /// <summary>
    /// The parser hands a mistyped flag to an argument. A file whose name starts with a dash is let through.
    /// </summary>
    public static void RefuseUnknownFlags(ArgumentResult result)
    {
        if (result.Tokens.FirstOrDefault(token => token.Value is ['-', _, ..] && !Path.Exists(token.Value)) is { } flag)
        {
            result.AddError($"'{flag.Value}' is neither a flag of this command nor a file.");
        }
    }

    /// <summary>Opens a path, or standard input for "-".</summary>
    public AudioInput Open(
        ParseResult parsed, string path, ChannelChoice channel, CancellationToken interruption = default) =>
        AudioInput.Open(path, ReadRawFormat(parsed), channel, interruption);

    /// <summary>Opens a recording or a contour.</summary>
    public PitchInput OpenPitch(
        ParseResult parsed, string path, ChannelChoice channel, CancellationToken interruption) =>
        PitchInput.Open(path, ReadRawFormat(parsed), channel, PitchInput.LongestContourSeconds, interruption);

    /// <summary>The format that the flags describe, or null if the input has a header.</summary>
    public PcmFormat? ReadRawFormat(ParseResult parsed)
    {
        return new SettingValues(ValuesOf, dashes: "--").ReadRawFormat();

        string[] ValuesOf(string name) =>
            parsed.GetValue(name switch { "raw" => _raw, "rate" => _rate, _ => _channels }) is { } text ? [text] : [];
    }
}
