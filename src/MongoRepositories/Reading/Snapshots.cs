namespace MongoRepositories.Reading;

/// <summary>Completes the snapshots that were taken while tracked entities were read.</summary>
internal static class Snapshots
{
    /// <summary>Notes where each was read. A snapshot from a transaction that aborts may show what was never stored.</summary>
    public static void PlaceSnapshots<T>(this EntityStore store, List<T> rows)
    {
        foreach (var row in rows.OfType<object>())
        {
            if (store.Entity.Document.Family.ModelOf(row.GetType())?.Loaded.Snapshots is { } all && all.TryGetValue(row, out var snapshot))
            {
                snapshot.Place = store.Place;
                store.Call.Transaction?.OnAbort(_ => all.Remove(row));
            }
        }
    }
}
