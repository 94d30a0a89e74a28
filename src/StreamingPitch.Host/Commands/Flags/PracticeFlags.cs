using System.CommandLine;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Commands.Flags;

/// <summary>Some of the <see cref="PracticeSettings"/> as a command's flags.</summary>
internal sealed class PracticeFlags(Command command, IEnumerable<Setting> settings) : SettingFlags(command, settings)
{
    /// <exception cref="PitchOptionsException">A value is wrong.</exception>
    public PracticeSettings Read(ParseResult parsed, double a4Hz = Note.StandardA4Hz) => new(Values(parsed), a4Hz);
}
