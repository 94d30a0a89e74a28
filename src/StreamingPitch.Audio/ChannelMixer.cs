using System.Runtime.CompilerServices;
using StreamingPitch.Dsp;

namespace StreamingPitch.Audio;

/// <summary>Turns interleaved channels into mono, with no delay and whatever the cutting into blocks.</summary>
internal sealed class ChannelMixer
{
    public const int MaxChannels = 64;

    private readonly int _channels;
    private readonly int? _onlyIndex;
    private readonly VoiceChannelFollower? _follower;

    /// <exception cref="AudioSourceException">The audio has no such channel.</exception>
    public ChannelMixer(int channels, int sampleRateHz, ChannelChoice choice)
    {
        Check(channels, choice);
        _channels = channels;
        _onlyIndex = choice.Number - 1;
        _follower = choice == ChannelChoice.Auto && channels > 1 ? new(channels, sampleRateHz) : null;
    }

    public static void Check(int channels, ChannelChoice choice)
    {
        if (choice.Number > channels)
        {
            throw new AudioSourceException($"There is no channel {choice.Number}: the audio has {channels}.");
        }
    }

    /// <summary>Writes the mono samples over the start of the interleaved ones, and returns them.</summary>
    [MethodImpl(Simd.Kernel)]
    public Span<float> MixInPlace(Span<float> interleaved)
    {
        if (_channels == 1)
        {
            return interleaved;
        }

        Span<float> mono = interleaved[..(interleaved.Length / _channels)];
        if (_follower is not null)
        {
            _follower.Follow(interleaved, mono);
        }
        else if (_onlyIndex is int index)
        {
            for (int n = 0; n < mono.Length; n++)
            {
                mono[n] = interleaved[(n * _channels) + index];
            }
        }
        else
        {
            for (int n = 0; n < mono.Length; n++)
            {
                float sum = 0;
                foreach (float sample in interleaved.Slice(n * _channels, _channels))
                {
                    sum += sample;
                }

                mono[n] = sum / _channels;
            }
        }

        return mono;
    }
}
