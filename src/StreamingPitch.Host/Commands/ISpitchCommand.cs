using System.CommandLine;

namespace StreamingPitch.Host.Commands;

/// <summary>One subcommand of spitch.</summary>
/// <remarks>
/// Every command is constructed on every start, and the help creates them all, so <see cref="Create"/> only declares
/// flags and sets the action. Ctrl-C and SIGTERM cancel the token of an asynchronous action.
/// <see cref="CommandRunner"/> turns what it throws into one line and an exit code.
/// </remarks>
internal interface ISpitchCommand
{
    string Name { get; }

    Command Create();
}
