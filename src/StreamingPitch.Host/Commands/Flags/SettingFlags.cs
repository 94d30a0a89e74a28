using System.CommandLine;
using StreamingPitch.Host.Shared.Settings;

namespace StreamingPitch.Host.Commands.Flags;

/// <summary>A list of <see cref="Setting"/>s as a command's flags.</summary>
internal abstract class SettingFlags
{
    private readonly Dictionary<string, Option> _flags = [];

    /// <summary>Adds the flags to a command.</summary>
    protected SettingFlags(Command command, IEnumerable<Setting> settings)
    {
        foreach (Setting setting in settings)
        {
            command.Add(_flags[setting.Name] = ToFlag(setting));
        }
    }

    /// <summary>The text given for a setting; none for one that this command lacks.</summary>
    public IReadOnlyList<string> ValuesOf(ParseResult parsed, string name) => _flags.GetValueOrDefault(name) switch
    {
        Option<bool> flag when parsed.GetValue(flag) => ["true"],
        Option<string[]> flag => parsed.GetValue(flag) ?? [],
        Option<string> flag when parsed.GetValue(flag) is { } text => [text],
        _ => [],
    };

    public SettingValues Values(ParseResult parsed) => new(name => ValuesOf(parsed, name), dashes: "--");

    private static Option ToFlag(Setting setting)
    {
        string name = "--" + setting.Name;
        Option flag = setting.ValueName is null ? new Option<bool>(name)
            : setting.IsRepeatable ? new Option<string[]>(name)
            : new Option<string>(name);
        (flag.HelpName, flag.Description) = (setting.ValueName, setting.Description);
        return flag;
    }
}
