namespace MongoRepositories.Writing;

/// <summary>
/// Of two upserts that both find no document, the second to insert meets a duplicate key. The server then repeats it, but only if its
/// filter is just that key. Where the library has added conditions, it repeats the write itself, once: a second duplicate is a true one.
/// </summary>
internal static class UpsertRaces
{
    /// <summary>Whether a duplicate key may only mean that this write lost such a race. In a transaction, that is a conflict.</summary>
    public static bool MayLoseRace(this EntityStore store, WriteIntent write) =>
        write is TargetedIntent { IsUpsert: true, IsMany: false }
        && store.Call.Transaction is null
        && (store.Restriction is not null || store.Entity.ShardKey.Length > 0);

    public static async ValueTask<TResult> SendPastRaceAsync<TResult>(
        this EntityStore store, UpdateIntent update, Func<UpdateIntent, ValueTask<TResult>> send)
    {
        try
        {
            return await send(update).ConfigureAwait(false);
        }
        catch (DuplicateKeyException) when (store.MayLoseRace(update))
        {
            return await send(update).ConfigureAwait(false);
        }
    }
}
