using System.CommandLine;
using StreamingPitch.Host.Service;

namespace StreamingPitch.Host.Commands.Serve;

/// <summary><c>spitch serve</c>: the live page, the socket and the HTTP API.</summary>
internal sealed class ServeCommand : ISpitchCommand
{
    public string Name => "serve";

    public Command Create()
    {
        var command = new Command(Name, "Serve the live page, the socket and the HTTP API.");
        var flags = new ServiceFlags(command);
        command.SetAction(async (parsed, interruption) =>
        {
            await PitchService.RunAsync(flags.Read(parsed), interruption);
            return ExitCode.Success;
        });
        return command;
    }
}
