using MongoDB.Bson;
using MongoDB.Driver;

namespace MongoRepositories.Writing;

/// <summary>The one way from an intent to the store: through the steps, and back with one outcome.</summary>
internal static class WriteSender
{
    /// <summary>The write as it will be sent. A caller needs this only to see the write, or have it refused, ahead of sending it.</summary>
    public static WriteIntent Prepare(this EntityStore store, WriteIntent intent)
    {
        if (intent is not TargetedIntent { IsPrepared: false } write)
        {
            return intent;
        }

        // No step has anything to add to a plain replace, and a batch of them is spared a copy of each.
        if (write is ReplaceIntent { Version: null, ShardKey: null })
        {
            return write;
        }

        // A saved entity was stamped, and its size checked, when it was converted.
        if (write is not (ReplaceIntent or UpdateIntent { IsSave: true }))
        {
            write = ListItems.Apply(write, store);
            write = Rewritten(write, store);
            write = UpsertSeeds.Apply(write, store);
            write = FormerElements.Apply(write, store);
            write = UpdateStamper.Apply(write, store);
            write = UpsertNumbers.Apply(write, store);
            write = UpsertIds.Apply(write, store);
            write = SoftDeletes.Apply(write, store);
            write = TenantUpdates.Apply(write, store);
            write = WithChosenNames(write, store);
        }

        write = ShardKeys.Apply(write);
        write = Versions.Apply(write);
        return write with { IsPrepared = true };
    }

    /// <summary>Sends one write, and throws its failure.</summary>
    public static async ValueTask<BulkWriteResult> SendAsync(this EntityStore store, TargetedIntent intent)
    {
        var outcome = await store.SendAsync([intent], new() { Comment = intent.Target.Options.Comment }).ConfigureAwait(false);
        outcome.ThrowIfFailed();
        return outcome.Result!;
    }

    /// <summary>Sends writes together. What the server or the network makes of them is in the outcome, and is not thrown.</summary>
    public static async ValueTask<WriteOutcome> SendAsync(this EntityStore store, List<WriteIntent> intents, BulkWriteOptions options)
    {
        var writes = intents.TrueForAll(intent => intent is InsertIntent) ? intents : intents.ConvertAll(store.Prepare);
        try
        {
            return WriteOutcome.Of(writes, await store.WriteAsync(writes, options).ConfigureAwait(false));
        }
        catch (DataAccessException error)
        {
            return WriteOutcome.Of(writes, error, options.IsOrdered, store);
        }
    }

    /// <summary>Sends one update or delete, and gives its document; null if nothing matched.</summary>
    public static ValueTask<BsonDocument?> FindAndSendAsync(this EntityStore store, TargetedIntent intent, bool returnsOld = false) =>
        store.FindAndWriteAsync((TargetedIntent)store.Prepare(intent), returnsOld);

    private static TargetedIntent WithChosenNames(TargetedIntent write, EntityStore store)
    {
        if (write is not UpdateIntent update || !store.HasChosenReferences())
        {
            return write;
        }

        // The step for list items has rendered the array filters.
        var filters = update.ArrayFilters?.Cast<BsonDocumentArrayFilterDefinition<BsonValue>>()
            .Select(filter => new BsonDocumentArrayFilterDefinition<BsonValue>(store.WithChosenNames(filter.Document).AsBsonDocument));
        return update with { Update = store.WithChosenNames(update.Update), ArrayFilters = filters?.ToList() };
    }

    private static TargetedIntent Rewritten(TargetedIntent write, EntityStore store)
    {
        var target = store.Rewrite(write.Target);
        CommandLimits.Check(store.AsSent(target), store.CollectionName, (write as UpdateIntent)?.Update);
        return write is UpdateIntent update
            ? update with { Target = target, Update = store.Entity.Rewriter.Update(update.Update) }
            : write with { Target = target };
    }
}
