using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>Puts the collection that a call has chosen into DBRefs. A codec knows no call, so it writes the declared name.</summary>
internal static class ChosenReferences
{
    private const string Collection = "$ref";

    /// <summary>Whether the entity has a DBRef to a class whose collection is chosen.</summary>
    public static bool HasChosenReferences(this EntityStore store) =>
        store.Call.Mapping.CollectionChoices.Count > 0 && TargetsOf(store.Entity).Length > 0;

    public static Query WithChosenNames(this EntityStore store, in Query query) => !store.HasChosenReferences() ? query : query with
    {
        Filter = store.WithChosenNames(query.Filter).AsBsonDocument,
        Stages = query.Stages?.Select(stage => stage is RestrictedStage ? stage : store.WithChosenNames(stage).AsBsonDocument).ToList(),
    };

    /// <summary>A copy, as filters are shared between calls.</summary>
    public static BsonValue WithChosenNames(this EntityStore store, BsonValue value) => value switch
    {
        BsonArray items => new BsonArray(items.Select(item => store.WithChosenNames(item))),
        BsonDocument fields => new BsonDocument { AllowDuplicateNames = true }.AddRange(fields.Select(field => Renamed(field, store))),
        _ => value,
    };

    private static BsonElement Renamed(BsonElement field, EntityStore store) =>
        field.Name == Collection && Array.Find(TargetsOf(store.Entity), one => field.Value == one.Collection) is { } target
            ? new(Collection, store.Call.CollectionOf(target))
            : new(field.Name, store.WithChosenNames(field.Value));

    private static DocumentModel[] TargetsOf(EntityModel entity) => entity.Keep(typeof(ChosenReferences), static entity =>
        ModelGraph.DocumentsIn(entity.Codec, codec => codec.Document?.Family.Models ?? [])
            .SelectMany(document => document.Members, (_, member) => member.Reference)
            .Where(reference => reference is { IsDbRef: true, Target.CollectionChoice: not null })
            .Select(reference => reference!.Target)
            .Distinct()
            .ToArray());
}
