using System.CommandLine;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Commands.Flags;

/// <summary>
/// The flags that every command that tracks pitch has. <see cref="TrackingSettings"/> gives them meaning.
/// </summary>
internal sealed class TrackingFlags(Command command) : SettingFlags(command, TrackingSettings.All)
{
    /// <exception cref="PitchOptionsException">A value is wrong.</exception>
    public TrackingSettings Read(ParseResult parsed) => TrackingSettings.Parse(name => ValuesOf(parsed, name));
}
