using System.Diagnostics;
using System.Globalization;

namespace StreamingPitch.Host.Tests;

/// <summary>Runs the built spitch as a user would: as a process.</summary>
internal static class Spitch
{
    // CI names the installed tool: it is what users run, and being precompiled it starts in half the time.
    public static string Assembly { get; } = Environment.GetEnvironmentVariable("SPITCH_TESTED_DLL")
        ?? Path.Combine(AppContext.BaseDirectory, "spitch.dll");

    // The shared framework lies in <root>/shared/Microsoft.NETCore.App/<version>.
    public static string Dotnet { get; } =
        Path.GetFullPath("../../../dotnet", Path.GetDirectoryName(typeof(object).Assembly.Location)!);

    public static ProcessResult Run(params string[] arguments) => RunWithInput([], arguments);

    public static ProcessResult RunWithInput(byte[] input, params string[] arguments)
    {
        using ChildProcess spitch = Start(arguments);
        return spitch.Finish(input);
    }

    // Tests that a script runs in the background ignore Ctrl-C, and would hand that down.
    public static ChildProcess Start(string[] arguments, Action<ProcessStartInfo>? configure = null) =>
        OperatingSystem.IsLinux()
            ? new("/usr/bin/env", ["--default-signal=INT", Dotnet, Assembly, .. arguments], configure)
            : new(Dotnet, [Assembly, .. arguments], configure);

    /// <summary>Reads the CSV of <c>track</c> or <c>listen</c>.</summary>
    public static List<PitchFrame> ParseFrames(string csv)
    {
        string[] lines = csv.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal("time,f0,confidence,voiced,level,note,cents", lines.FirstOrDefault());
        return [.. lines.Skip(1).Select(ParseFrame)];
    }

    public static PitchFrame ParseFrame(string row)
    {
        double[] cells = [.. row.Split(',').Take(5).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        return new PitchFrame(cells[0], (float)cells[1], (float)cells[2], cells[3] == 1, (float)cells[4]);
    }
}
