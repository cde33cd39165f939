namespace AbemCluster.Grains.Silos;

/// <summary>A reservation that was granted, and the patches that live in it.</summary>
internal sealed class Lease(Reservation reservation)
{
    private readonly Lock gate = new();
    private readonly List<Func<Task>> tenants = [];
    private Task? ending;

    public Reservation Reservation { get; set; } = reservation;

    public int SilentSeconds { get; set; }

    /// <summary>Read under the lock, because patches are being freed before the task of that is stored.</summary>
    public bool Ended
    {
        get
        {
            lock (gate)
            {
                return ending is not null;
            }
        }
    }

    /// <summary>The memory is back.</summary>
    public bool Freed => ending is { IsCompleted: true };

    /// <summary>Takes in a patch, with the way to free it. False if the lease has ended.</summary>
    public bool Admit(Func<Task> free)
    {
        lock (gate)
        {
            if (!Ended)
            {
                tenants.Add(free);
            }

            return !Ended;
        }
    }

    public Task EndAsync()
    {
        lock (gate)
        {
            return ending ??= Task.WhenAll(tenants.Select(free => Task.Run(free)));
        }
    }
}
