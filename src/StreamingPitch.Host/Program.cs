using System.CommandLine;
using StreamingPitch.Host.Commands;
using StreamingPitch.Host.Commands.Listen;
using StreamingPitch.Host.Commands.Reports;
using StreamingPitch.Host.Commands.Rtp;
using StreamingPitch.Host.Commands.Serve;
using StreamingPitch.Host.Commands.Track;

ISpitchCommand[] commands =
[
    new ServeCommand(),
    new ListenCommand(),
    new DevicesCommand(),
    new RtpCommand(),
    new TrackCommand(),
    new NotesCommand(),
    new StatsCommand(),
    new CompareCommand(),
    new MelodyCommand(),
    new SingCommand(),
    new PlotCommand(),
    new EpochsCommand(),
];

var root = new RootCommand("Tracks the pitch of a voice: live from a microphone, from a recording, or as a service.");

// Declaring the flags of the others would only delay the one that is named.
ISpitchCommand? named = Array.Find(commands, command => args is [string name, ..] && name == command.Name);
foreach (ISpitchCommand command in named is null ? commands : [named])
{
    root.Add(command.Create());
}

return CommandRunner.Run(root, args);
