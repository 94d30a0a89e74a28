using System.ComponentModel;
using System.Runtime.InteropServices;

namespace StreamingPitch.Host.Service.Polling;

/// <summary>
/// Writes to many sockets in one system call, Linux's <c>io_submit</c>, which containers allow where they forbid
/// io_uring. On sockets that do not block, it has finished when it returns. It lives as long as the process.
/// </summary>
internal sealed class BulkWrite
{
    public const int MostWrites = 128;
    public const int MostBytes = 64 * 1024;

    // In 64-bit words: struct iocb, and struct io_event.
    private const int RequestWords = 8;
    private const int ResultWords = 4;
    private const long WriteCommand = 1;
    private const int Interrupted = 4;

    private static readonly (nint Setup, nint Submit, nint Collect)? Calls =
        !OperatingSystem.IsLinux() ? null
        : RuntimeInformation.ProcessArchitecture == Architecture.X64 ? (206, 209, 208)
        : RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? (0, 2, 4)
        : null;

    private readonly byte[] _bytes = GC.AllocateArray<byte>(MostBytes, pinned: true);
    private readonly long[] _requests = GC.AllocateArray<long>(MostWrites * RequestWords, pinned: true);
    private readonly long[] _results = GC.AllocateArray<long>(MostWrites * ResultWords, pinned: true);
    private readonly nint[] _addresses = GC.AllocateArray<nint>(MostWrites, pinned: true);
    private readonly List<(int Start, int End)> _unsent = new(MostWrites);
    private readonly nint _context;

    private BulkWrite(nint context) => _context = context;

    /// <returns>Null where the system does not offer it.</returns>
    public static BulkWrite? TryCreate()
    {
        nint[] context = GC.AllocateArray<nint>(1, pinned: true);
        return Calls is { } calls && Call(calls.Setup, MostWrites, AddressOf(context), 0, 0, 0) == 0
            ? new BulkWrite(context[0])
            : null;
    }

    /// <summary>Copies the bytes, if there is room.</summary>
    public bool TryAdd(int socket, ReadOnlySpan<byte> bytes)
    {
        (int index, int start) = (_unsent.Count, _unsent is [.., var last] ? last.End : 0);
        if (index == MostWrites || !bytes.TryCopyTo(_bytes.AsSpan(start)))
        {
            return false;
        }

        ReadOnlySpan<long> request =
            [index, 0, WriteCommand | ((long)socket << 32), AddressOf(_bytes, start), bytes.Length];
        request.CopyTo(_requests.AsSpan(index * RequestWords));
        _addresses[index] = AddressOf(_requests, index * RequestWords);
        _unsent.Add((start, start + bytes.Length));
        return true;
    }

    public void Submit()
    {
        (_, nint submit, nint collect) = Calls!.Value;
        for (nint left = Call(submit, _context, _unsent.Count, AddressOf(_addresses), 0, 0); left > 0;)
        {
            nint count = Call(collect, _context, left, left, AddressOf(_results), 0);
            if (count < 0 && Marshal.GetLastPInvokeError() != Interrupted)
            {
                throw new Win32Exception();
            }

            for (int i = 0; i < count; i++, left--)
            {
                (long index, long written) = (_results[i * ResultWords], _results[(i * ResultWords) + 2]);
                CollectionsMarshal.AsSpan(_unsent)[(int)index].Start += (int)Math.Max(written, 0);
            }
        }
    }

    /// <summary>What a write has left, for lack of room or for an error that an ordinary write will name.</summary>
    public ReadOnlySpan<byte> Unsent(int index) => _bytes.AsSpan(_unsent[index].Start.._unsent[index].End);

    public void Clear() => _unsent.Clear();

    private static nint AddressOf<T>(T[] pinned, int index = 0) =>
        Marshal.UnsafeAddrOfPinnedArrayElement(pinned, index);

    [DllImport("libc", EntryPoint = "syscall", SetLastError = true)]
    private static extern nint Call(nint number, nint first, nint second, nint third, nint fourth, nint fifth);
}
