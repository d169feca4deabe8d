using System.Diagnostics;
using MongoDB.Bson;

namespace MongoRepositories.Outbox;

/// <summary>The events of one write. They are converted before it is sent, so one that cannot be stored stops it.</summary>
internal sealed class PendingEvents(RegisteredOutbox outbox, EntityStore store) : IPendingEvents
{
    private readonly List<(int Index, RaisedEvents Raised, List<object> Unstored, List<StoredEvent> Converted)> _owners = [];

    // One entity can be in a batch twice.
    private readonly EventLedger _batch = new();

    private CallContext Call => store.Call;

    public static PendingEvents? Of(RegisteredOutbox outbox, EntityStore store, IEnumerable<EventOwner> owners)
    {
        PendingEvents? pending = null;
        foreach (var (index, owner) in owners.Index())
        {
            var model = store.Entity.Of(owner.Entity);
            if (model.Events is { } source && owner.Holders.Exists(holder => source.EventsOf(holder).Any()))
            {
                (pending ??= new(outbox, store)).Add(index, owner, model);
            }
        }

        return pending;
    }

    public async ValueTask PrepareAsync()
    {
        await outbox.Setup.CreateOutboxAsync(outbox.Runner(Call.Runner.Method, Call.Token)).ConfigureAwait(false);
        foreach (var collection in _owners.Select(owner => owner.Raised.Entity.Collection).Distinct())
        {
            await outbox.Setup.CreateIfShardedAsync(Call.Runner, collection).ConfigureAwait(false);
        }
    }

    public void ConvertAgain()
    {
        foreach (var (_, _, unstored, converted) in _owners)
        {
            for (var index = 0; index < converted.Count; index++)
            {
                converted[index] = converted[index] with { Data = DataOf(unstored[index]) };
            }
        }
    }

    public async ValueTask StoreAsync(Func<int, bool> isWritten)
    {
        var written = _owners.FindAll(owner => isWritten(owner.Index));
        List<StoredEvent> events = [.. written.SelectMany(owner => owner.Converted)];
        if (events.Count > 0)
        {
            await outbox.Events(Call.Runner.Method, Call.Token).AppendAsync(events).ConfigureAwait(false);
        }

        var ledger = Call.Transaction!.AfterCommit<EventLedger>();
        written.ForEach(owner => ledger.Note(owner.Raised));
        ledger.Outboxes.Add(outbox);
    }

    private void Add(int index, EventOwner owner, EntityModel model)
    {
        var raised = new RaisedEvents(model.Events!, KeyOf(owner.Entity, model), owner.Holders);
        var stored = Math.Max(_batch.CountStored(raised), Call.Transaction?.AfterCommit<EventLedger>().CountStored(raised) ?? 0);
        var tenant = TenantOf(owner.Entity, model);
        var unstored = raised.Events.Skip(stored).OfType<object>().ToList();
        _owners.Add((index, raised, unstored, unstored.ConvertAll(one => Convert(one, raised.Entity, tenant))));
        _batch.Note(raised);
    }

    private StoredEvent Convert(object domainEvent, EntityKey entity, BsonValue? tenant)
    {
        var type = domainEvent.GetType();
        var name = outbox.Types.CheckedName(type, outbox.Options.DeliversEvents);
        var trace = Activity.Current is { IdFormat: ActivityIdFormat.W3C } span ? span.Id : null;
        var needsHandler = outbox.Types.HasHandler(type);
        return new(Guid.CreateVersion7(), entity, name, DataOf(domainEvent), tenant, trace) { NeedsHandler = needsHandler };
    }

    private BsonValue DataOf(object domainEvent)
    {
        var data = Call.Mapping.CodecFor(domainEvent.GetType()).ToBsonValue(domainEvent);
        return store.HasChosenReferences() ? store.WithChosenNames(data) : data;
    }

    private EntityKey KeyOf(object entity, EntityModel model)
    {
        var collection = store.BelongsElsewhere(model) ? Call.CollectionOf(model.Document) : store.CollectionName;
        var id = model.Id is { } member ? member.Codec.ToBsonValue(member.Get(entity)) : ObjectId.GenerateNewId();
        return EntityKey.Of(OtherDatabase(), collection, id);
    }

    // An object that is passed to Delete need not name the tenant whose document it deletes.
    private BsonValue? TenantOf(object entity, EntityModel model)
    {
        if (model.OwnTenant is not { } member)
        {
            return null;
        }

        var tenant = Call.Ignores(QueryFilterNames.Tenant) ? member.Get(entity) : Call.Tenant.ValueFor(model);
        return CurrentTenant.IsNone(member, tenant) ? null : Call.Mapping.CodecFor(member.Type).ToBsonValue(tenant);
    }

    /// <summary>The name of the write's database, unless that holds the outbox.</summary>
    private string? OtherDatabase()
    {
        var (own, home) = (Call.Scope.Database, outbox.Home.Database);
        if (!ReferenceEquals(own.Client, home.Client))
        {
            throw new InvalidOperationException(
                $"Nothing was written, as {store.Entity.Type.Name} has domain events, and its database belongs to another MongoDB "
                + "client than the outbox does. A transaction covers one client, so give each client a registration of its own.");
        }

        if (own.DatabaseNamespace.Equals(home.DatabaseNamespace))
        {
            return null;
        }

        return outbox.Options.Database is not null ? own.DatabaseNamespace.DatabaseName : throw new InvalidOperationException(
            $"Nothing was written, as {store.Entity.Type.Name} has domain events, and its database is not the one that the outbox "
            + "delivers from. With a database for each tenant, set OutboxOptions.Database to one that holds the events of all.");
    }
}
