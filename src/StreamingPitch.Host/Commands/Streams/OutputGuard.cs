using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Commands.Streams;

/// <summary>Keeps a command's outputs off its inputs and off each other, by what they are and not by name.</summary>
internal sealed class OutputGuard
{
    private readonly HashSet<FileIdentity> _inputs = [];

    /// <param name="inputs">Paths; "-" for standard input, which the shell may have opened on a file.</param>
    public OutputGuard(ReadOnlySpan<string> inputs)
    {
        foreach (string path in inputs)
        {
            FileIdentity? input = path == AudioInput.StandardInputPath
                ? FileIdentity.Of(StandardStreams.InputHandle)
                : FileIdentity.Of(path);
            if (input is { } identity && !Directory.Exists(path))
            {
                _inputs.Add(identity);
            }
        }
    }

    /// <summary>The full path of the file that writing to a path replaces.</summary>
    public static string FollowLinks(string path)
    {
        var file = new FileInfo(path);
        return (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
    }

    /// <summary>Whether two outputs, which need not exist yet, would be one.</summary>
    public static bool AreSamePlace(string one, string other)
    {
        if (IdentitiesOf(one).Intersect(IdentitiesOf(other)).Any(file => file is not null))
        {
            return true;
        }

        if (Output.IsStandard(one) || Output.IsStandard(other))
        {
            return Output.IsStandard(one) && Output.IsStandard(other);
        }

        // A file that is not there has no identity, but its folder has.
        StringComparison names =
            OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        return TryFollowLinks(one) is { } first && TryFollowLinks(other) is { } second
            && Path.GetFileName(first).Equals(Path.GetFileName(second), names)
            && FolderOf(first) is { } folder && folder == FolderOf(second);

        static FileIdentity? FolderOf(string path) => FileIdentity.Of(Path.GetDirectoryName(path) ?? "");
    }

    /// <exception cref="UsageException">The output is one of the inputs.</exception>
    public void Check(string? output)
    {
        if (Array.Exists(IdentitiesOf(output), found => found is { } file && _inputs.Contains(file)))
        {
            throw new UsageException(Output.IsStandard(output)
                ? "Standard output is the input file, which it would spoil."
                : $"{output}: The output would replace the input.");
        }
    }

    // The system and .NET follow a link with ".." in it to different files, if its own folder is a link.
    private static FileIdentity?[] IdentitiesOf(string? output) => Output.IsStandard(output)
        ? [FileIdentity.Of(StandardStreams.OutputHandle)]
        : [FileIdentity.Of(output), FileIdentity.Of(TryFollowLinks(output) ?? "")];

    // Opening the output reports what is wrong with its path.
    private static string? TryFollowLinks(string path)
    {
        try
        {
            return FileIdentity.IsWindowsDevice(path) ? null : FollowLinks(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
