using System.ComponentModel;
using System.Runtime.InteropServices;

namespace StreamingPitch.Host.Service.Polling;

/// <summary>Linux's epoll, for as long as the process lives. A socket leaves it by being closed.</summary>
internal sealed class Epoll
{
    private const int CloseOnExec = 0x80000;
    private const int AddOperation = 1;
    private const int Interrupted = 4;
    private const int MostEvents = 1024;

    // EPOLLIN, EPOLLOUT and EPOLLET; then EPOLLERR, EPOLLHUP and EPOLLRDHUP.
    private const uint EachChange = 0x1 | 0x4 | (1u << 31);
    private const uint Ended = 0x8 | 0x10 | 0x2000;

    // An event is 32 bits of flags and 64 of ours, with padding between them except on x86.
    private static readonly int EventWords =
        RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86 ? 3 : 4;

    private readonly int _descriptor = Checked(Create(CloseOnExec));
    private readonly uint[] _events = new uint[MostEvents * EventWords];

    /// <summary>One of the events that <see cref="Wait()"/> gave last.</summary>
    public (int Socket, bool HasEnded) this[int index] =>
        ((int)_events[((index + 1) * EventWords) - 2], (_events[index * EventWords] & Ended) != 0);

    /// <exception cref="Win32Exception">The system has no room for it.</exception>
    public void Add(int socket)
    {
        uint[] wanted = new uint[EventWords];
        wanted[0] = EachChange | Ended;
        wanted[^2] = (uint)socket;
        Checked(Control(_descriptor, AddOperation, socket, wanted));
    }

    /// <returns>The number of events; 0 if a signal came first.</returns>
    public int Wait()
    {
        int count = Wait(_descriptor, _events, MostEvents, timeoutMs: -1);
        return count < 0 && Marshal.GetLastPInvokeError() == Interrupted ? 0 : Checked(count);
    }

    private static int Checked(int result) => result >= 0 ? result : throw new Win32Exception();

    [DllImport("libc", EntryPoint = "epoll_create1", SetLastError = true)]
    private static extern int Create(int flags);

    [DllImport("libc", EntryPoint = "epoll_ctl", SetLastError = true)]
    private static extern int Control(int epoll, int operation, int socket, uint[] wanted);

    [DllImport("libc", EntryPoint = "epoll_wait", SetLastError = true)]
    private static extern int Wait(int epoll, [Out] uint[] events, int most, int timeoutMs);
}
