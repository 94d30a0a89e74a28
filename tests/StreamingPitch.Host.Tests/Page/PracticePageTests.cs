using System.Globalization;
using StreamingPitch.Host.Tests.Service;

namespace StreamingPitch.Host.Tests.Page;

[Collection(Server.Shared)]
public sealed class PracticePageTests(Server server)
{
    // Where the pointer turns into a hand, once the axis has come to rest.
    private const string FindBand = """
        async (canvas) => {
          const { x, width, top, bottom } = canvas.getBoundingClientRect();
          for (let last; ; await new Promise((resolve) => setTimeout(resolve, 500))) {
            const rows = [...Array(Math.floor(bottom)).keys()].filter((clientY) => {
              canvas.dispatchEvent(new PointerEvent("pointermove", { clientY }));
              return clientY > top && canvas.style.cursor === "grab";
            });
            if (last === (last = rows.join())) return [x + width / 2, rows[0], rows.at(-1)];
          }
        }
        """;

    [Fact]
    public async Task Practice_asks_for_the_voice_and_the_live_view_for_any_sound()
    {
        await using Chromium browser = await Chromium.OpenAsync(server, Signals.Tone(190, 1, 48_000));

        Assert.Contains("sound=any", await NextSocketAsync(() => browser.PressAsync("Microphone")));
        Assert.Contains("sound=voice", await NextSocketAsync(() => browser.ChooseModeAsync("Target band")));
        Assert.Contains("sound=any", await NextSocketAsync(() => browser.ChooseModeAsync("Live")));
        await NextSocketAsync(() => browser.ChooseModeAsync("Target band"));
        Assert.Contains("sound=any", await NextSocketAsync(() => browser.PressAsync("Demo")));
        await browser.ChooseModeAsync("Imitate");
        Assert.Equal("voice", await browser.Page.EvaluateAsync<string>(
            "async () => (await import('./js/settings.js')).trackingQuery().sound"));

        async Task<string> NextSocketAsync(Func<Task> act) => (await browser.Page.RunAndWaitForWebSocketAsync(act)).Url;
    }

    [Fact]
    public async Task The_target_band_counts_the_time_in_it_and_can_be_dragged()
    {
        await using Chromium browser = await Chromium.OpenAsync(server, Singer.Hold(190));
        await browser.ChooseModeAsync("Target band");
        await browser.PressAsync("Microphone");
        await browser.SeeAsync("#in-range", @"^(9\d|100)%$");
        await browser.SeeAsync("#median", "^1(89|90|91) Hz$");
        await browser.SeeAsync("#note", "^1(89|90|91)Hz$");
        await browser.SeeAsync("#verdict", "^In the band$");
        await browser.SeeAsync("#voiced", @"of [4-9]\.\d s$");

        await browser.PressAsync("Pause");
        float[] place = await browser["#chart"].EvaluateAsync<float[]>(FindBand);
        (float x, float top, float bottom) = (place[0], place[1], place[2]);
        await browser.Page.Mouse.MoveAsync(x, (top + bottom) / 2);
        await browser.Page.Mouse.DownAsync();
        await browser.Page.Mouse.MoveAsync(x, top - ((bottom - top) / 2), new() { Steps = 3 });
        await browser.Page.Mouse.UpAsync();

        await browser.SeeAsync("#in-range", @"^\d%$");
        (int lowHz, int highHz) = (await ReadAsync("#target-low"), await ReadAsync("#target-high"));
        Assert.InRange(lowHz, 195, 300);
        Assert.Equal(220.0 / 165, (double)highHz / lowHz, 0.02);

        await browser["#target-low"].FillAsync("150");
        await browser["#target-low"].PressAsync("Enter");
        await browser.SeeAsync("#in-range", @"^(9\d|100)%$");
        await browser.PressAsync("Reset");
        await browser.SeeAsync("#median", "^–$");
        await browser.ChooseModeAsync("Progress");
        await browser.SeeAsync("#progress-rows", @"^[^T]*Target band–1(89|90|91) Hz(9\d|100) %$");

        async Task<int> ReadAsync(string field) =>
            int.Parse(await browser[field].InputValueAsync(), CultureInfo.InvariantCulture);
    }

    [Fact]
    public async Task Imitate_scores_a_take_marks_its_stretches_and_replays_both()
    {
        await using Chromium browser =
            await Chromium.OpenAsync(server, Singer.Sing(t => 2 * PhraseHz(t - 0.5), 12));
        await browser.ChooseModeAsync("Imitate");
        await browser["#model-file"].SetInputFilesAsync(
            Singer.Sing(PhraseHz, 2).WriteWav(browser.File("model.wav"), Singer.RateHz));
        await browser.PressAsync("Hear");
        await browser.SeeAsync("#status", "Playing the model");

        await browser.PressAsync("Imitate");
        await browser.SeeAsync("#score", @"^(9\d|100)$");
        await browser.SeeAsync("#score-detail", @"is 1(1\.9|2\.[01]) semitones higher");
        await browser.PressAsync("Replay");
        await browser.SeeAsync("#status", "Playing the take");
        await browser.SeeAsync("#score-detail", "^Judged as speech");
        Assert.Equal("RIFF"u8.ToArray(), (await browser.SaveAsync("Save WAV"))[..4]);

        await browser["#absolute"].CheckAsync();
        await browser.SeeAsync("#score", @"^\d$");
        await browser.SeeAsync("#stretches li:first-child", @"should .* here; yours .* \+1\d\.\d semitones$");

        // A contour without sound is a model too.
        File.WriteAllLines(
            browser.File("model.csv"), ["time,f0", .. Enumerable.Range(0, 200).Select(n => $"{n}e-2,196")]);
        await browser["#model-file"].SetInputFilesAsync(browser.File("model.csv"));
        await browser.SeeAsync("#score", "^–$");
        await browser.PressAsync("Hear");
        await browser.SeeAsync("#note", "^G3$");
    }

    [Fact]
    public async Task A_model_can_be_recorded_and_a_silent_take_gets_a_message()
    {
        await using Chromium browser =
            await Chromium.OpenAsync(server, [.. Signals.Silence(3, 48_000), .. Singer.Hold(196)]);
        await browser.ChooseModeAsync("Imitate");
        await browser.PressAsync("Record");
        await browser.SeeAsync("#spoken-note", "^G 3$");
        await browser.PressAsync("Stop");

        await browser.PressAsync("Imitate");
        await browser.SeeAsync("#latency", "ms");
        await browser.PressAsync("Stop");

        await browser.SeeAsync("#notice", "No voice was found in the take");
        await browser.SeeAsync("#score", "^–$");
    }

    [Fact]
    public async Task A_long_model_scrolls_zooms_and_plays_from_a_click()
    {
        await using Chromium browser = await Chromium.OpenAsync(server, microphone: null);
        await browser.ChooseModeAsync("Imitate");
        File.WriteAllText(browser.File("long.csv"), "0,131\n20,131\n20.1,196\n60,196\n");
        await browser["#model-file"].SetInputFilesAsync(browser.File("long.csv"));
        await browser["#zoom"].WaitForAsync();

        await browser["#chart"].ClickAsync();
        await browser.SeeAsync("#note", "^C3$");
        await browser.PressAsync("Hear");
        for (int step = 0; step < 6; step++)
        {
            await browser.PressAsync("Zoom out");
        }

        await browser["#chart"].HoverAsync();
        await browser.Page.EvaluateAsync("new Promise((done) => setTimeout(() => requestAnimationFrame(done), 500))");
        await browser["#chart"].ClickAsync();
        await browser["#note"].GetByText("G").WaitForAsync(new() { Timeout = 12_000 });
    }

    [Fact]
    public async Task Creak_does_not_move_the_axis()
    {
        await using Chromium browser = await Chromium.OpenAsync(server, microphone: null);

        Assert.Equal("57,57", await browser.Page.EvaluateAsync<string>("""
            async () => {
              const points = [...Array(55).keys()].map((n) => ({ time: n / 100, f0: n < 3 || n >= 40 ? 70 : 220 }));
              const pitches = (await import("./js/pitch-axis.js")).voicePitches(points);
              return [Math.min(...pitches), Math.max(...pitches)].join();
            }
            """));
    }

    private static double PhraseHz(double seconds) =>
        seconds is > 0 and < 1.8 ? 130 * Math.Pow(2, 0.3 * Math.Sin(4 * seconds)) : 0;
}
