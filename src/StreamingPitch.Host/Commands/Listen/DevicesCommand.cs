using System.CommandLine;
using StreamingPitch.Audio;
using StreamingPitch.Host.Commands.Streams;
using StreamingPitch.Host.Shared.Formats;

namespace StreamingPitch.Host.Commands.Listen;

/// <summary><c>spitch devices</c>: the microphones, with the numbers that <c>--device</c> takes.</summary>
internal sealed class DevicesCommand : ISpitchCommand
{
    public string Name => "devices";

    public Command Create()
    {
        var command = new Command(Name, "List the microphones.");
        command.SetAction(_ =>
        {
            using var output = Output.Open(path: null);
            foreach (MicrophoneInfo microphone in Microphone.List())
            {
                string mark = microphone.IsDefault ? "  (default)" : "";
                output.Write($"{microphone.Number}  {Printable.From(microphone.Name)}{mark}\n");
            }

            output.Commit();
        });
        return command;
    }
}
