using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace AbemCluster.Tests.Support;

/// <summary>Linux's numbers.</summary>
internal enum Signal
{
    Interrupt = 2,
    Kill = 9,
    Terminate = 15,
    Continue = 18,
    Stop = 19,
}

/// <summary>A process that runs beside its owner, who can read and await what it prints. Disposing kills it.</summary>
internal sealed partial class Child : IDisposable
{
    private readonly Process process;
    private readonly List<string> lines = [];
    private readonly Task reading;

    public Child(string folder, params string[] command)
    {
        process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        reading = Task.WhenAll(Read(process.StandardOutput), Read(process.StandardError));
    }

    public event Action<string>? Printed;

    /// <summary>Only so that a failure does not hang.</summary>
    public static TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(90);

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Standard output and error together.</summary>
    public string Log
    {
        get
        {
            lock (lines)
            {
                return string.Join('\n', lines);
            }
        }
    }

    /// <summary>Asks an address until it answers with success.</summary>
    public static async Task UntilServedAsync(HttpClient http, string address) =>
        await UntilAsync(async () =>
        {
            try
            {
                return (await http.GetAsync(address)).IsSuccessStatusCode;
            }
            catch (HttpRequestException)
            {
                return false;
            }
        });

    public static void Send(int id, Signal signal) => _ = Kill(id, (int)signal);

    public static async Task UntilAsync(Func<Task<bool>> condition)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (!await condition())
        {
            await Task.Delay(50, patience.Token);
        }
    }

    public static Task UntilAsync(Func<bool> condition) => UntilAsync(() => Task.FromResult(condition()));

    public void Send(Signal signal)
    {
        if (!HasExited)
        {
            Send(Id, signal);
        }
    }

    /// <summary>Calls an action the moment a line matches, or now if one has.</summary>
    public Task WhenAsync(string pattern, Action? action = null)
    {
        var seen = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (lines)
        {
            lines.ForEach(Look);
            Printed += Look;
        }

        return WaitAsync();

        void Look(string line)
        {
            if (!seen.Task.IsCompleted && Regex.IsMatch(line, pattern))
            {
                action?.Invoke();
                seen.SetResult();
            }
        }

        async Task WaitAsync()
        {
            await Task.WhenAny(seen.Task, reading, Task.Delay(Patience));
            if (!seen.Task.IsCompleted)
            {
                throw new InvalidOperationException($"No line matched '{pattern}':\n{Log}");
            }
        }
    }

    public async Task<int> ExitCodeAsync()
    {
        await Task.WhenAny(Task.WhenAll(process.WaitForExitAsync(), reading), Task.Delay(Patience));
        return HasExited ? process.ExitCode : throw new TimeoutException($"The process does not end:\n{Log}");
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int id, int signal);

    private Task Read(StreamReader stream) =>
        Task.Factory.StartNew(
            () =>
            {
                while (stream.ReadLine() is { } line)
                {
                    lock (lines)
                    {
                        lines.Add(line);
                        Printed?.Invoke(line);
                    }
                }
            },
            TaskCreationOptions.LongRunning
        );
}
