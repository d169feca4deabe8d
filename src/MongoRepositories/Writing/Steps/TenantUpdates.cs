using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Writing;

/// <summary>
/// The write step that keeps an update from changing a document's tenant, and gives the current one to the document of an upsert.
/// It comes after every step that adds to an update.
/// </summary>
internal sealed class TenantUpdates(EntityStore store, UpdateIntent update)
{
    private readonly RestrictingMember _tenant = store.Entity.Tenant!;
    private readonly BsonValue _current = store.Call.Tenant.StoredFor(store.Entity);

    private string? Marker => store.Entity.Document.Family.MarkerElement;

    // A document that loses its type marker may then be read as a class that has no tenant, and so by everyone.
    private bool DependsOnMarker => store.Entity.Keep(nameof(DependsOnMarker), static entity => entity.Tenant!.Subtypes is not null
        || CollectionOwners.BasesSharedWith(entity.Document).Any(type => entity.Models.Entity(type).Tenant is not { Subtypes: null }));

    public static TargetedIntent Apply(TargetedIntent write, EntityStore store) =>
        write is UpdateIntent update && store.Entity.Tenant is not null && !store.Call.Ignores(QueryFilterNames.Tenant)
            ? update with { Update = new TenantUpdates(store, update).Guarded() }
            : write;

    private static bool IsAtOrBelow(string path, string? element) => path.Split('.')[0] == element;

    private static IEnumerable<FieldChange> ChangesOfOperator(BsonElement change) => change.Value.AsBsonDocument.SelectMany(field =>
        (FieldChange[])(change.Name == "$rename"
            ? [new(change.Name, field.Name, field.Value), new(change.Name, $"{field.Value}", field.Name)]
            : [new(change.Name, field.Name, field.Value)]));

    // Null for a stage that makes the document anew.
    private static IEnumerable<FieldChange>? ChangesOfStage(BsonValue stage) => Pipelines.OperatorOf(stage) switch
    {
        { Name: "$set" or "$addFields", Value: BsonDocument fields } => fields.Select(one => new FieldChange("$set", one.Name, one.Value)),
        { Name: "$unset", Value: var names } =>
            (names as BsonArray ?? [names]).Select(name => new FieldChange("$unset", $"{name}", BsonNull.Value)),
        _ => null,
    };

    private BsonValue Guarded()
    {
        var stages = update.Update as BsonArray;
        var isRebuilt = stages?.Any(stage => ChangesOfStage(stage) is null) == true;
        List<FieldChange> changes = stages is null
            ? [.. update.Update.AsBsonDocument.SelectMany(ChangesOfOperator)]
            : [.. stages.SelectMany(stage => ChangesOfStage(stage) ?? [])];
        RefuseChangeOfTenant(changes);
        RefuseChangeOfClass(changes, isRebuilt);

        var stamps = update.IsUpsert && (_tenant.Subtypes is null || NamesClass(changes));
        if (stages is not null)
        {
            var restoring = new BsonDocument("$set", new BsonDocument(_tenant.Element, Pipelines.Literal(_current)));
            return stamps || isRebuilt ? new BsonArray(stages.Append(restoring)) : stages;
        }

        if (!stamps || changes.Exists(change => change.Path == _tenant.Element))
        {
            return update.Update;
        }

        var operators = new BsonDocument(update.Update.AsBsonDocument);
        var onInsert = new BsonDocument(operators.GetValue("$setOnInsert", null) as BsonDocument ?? []);
        return operators.Set("$setOnInsert", onInsert.Add(_tenant.Element, _current));
    }

    private bool NamesClass(List<FieldChange> changes) =>
        changes.Exists(change => change.Path == Marker) || BsonFilter.Conjuncts(update.Target.Filter).Any(MayNameClass);

    private bool MayNameClass(BsonElement condition) => condition.Name == Marker || condition.Name == "$or";

    private void RefuseChangeOfTenant(List<FieldChange> changes)
    {
        if (changes.Find(change => IsAtOrBelow(change.Path, _tenant.Element) && !SetsCurrent(change)) is { } refused)
        {
            throw new InvalidOperationException(
                $"{refused.Operator} on {Wording.Quote(refused.Path)} would change the [TenantId] {_tenant.Name}. Nothing was written. "
                + "Leave it out of the update, or ignore the query filter QueryFilterNames.Tenant to move documents to another tenant.");
        }
    }

    private bool SetsCurrent(FieldChange change)
    {
        if (change.Path != _tenant.Element || change.Operator is not ("$set" or "$setOnInsert"))
        {
            return false;
        }

        // In a stage, a document and text that starts with a dollar are expressions.
        var isExpression = update.Update is BsonArray && change.Value is BsonDocument or BsonString { Value: ['$', ..] };
        return (FallbackOf(change) ?? change.Value).Equals(isExpression ? Pipelines.Literal(_current) : _current);
    }

    /// <summary>The value that a stage gives an element only where it is missing, as <c>$setOnInsert</c> does among operators.</summary>
    private BsonValue? FallbackOf(FieldChange change) =>
        update.Update is BsonArray && Pipelines.OperatorOf(change.Value) is { Name: "$ifNull", Value: BsonArray and [var kept, var value] }
            && kept.Equals(new BsonString("$" + change.Path))
            ? value
            : null;

    private void RefuseChangeOfClass(List<FieldChange> changes, bool isRebuilt)
    {
        var mayChangeClass = isRebuilt || changes.Exists(change => IsAtOrBelow(change.Path, Marker) && !NamesClassOfNew(change));
        if (mayChangeClass && DependsOnMarker)
        {
            throw new InvalidOperationException(
                $"This update could change the type marker, and only some classes of collection '{store.CollectionName}' have the "
                + $"[TenantId] {_tenant.Name}. Nothing was written. Change other fields with $set and $unset, "
                + "name the class of an upsert's new document with $setOnInsert, or use Save.");
        }

        // An upsert may also match, and a plain $set would then change the class of a stored document.
        bool NamesClassOfNew(FieldChange change) =>
            update.IsUpsert && (change.Operator == "$setOnInsert" || FallbackOf(change) is not null);
    }
}
