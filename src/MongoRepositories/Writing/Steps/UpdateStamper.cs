using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>The write step that adds the stamps to an update, and the type marker to an upsert, unless that sets them itself.</summary>
internal static class UpdateStamper
{
    public static TargetedIntent Apply(TargetedIntent write, EntityStore store)
    {
        if (write is not UpdateIntent intent)
        {
            return write;
        }

        Func<string, bool> isSet = intent.Update switch
        {
            BsonArray { Count: > 0 } stages => element => stages.Any(stage => Sets(stage, element)),
            BsonDocument { ElementCount: > 0 } operators when operators.All(one => one.Name.StartsWith('$') && one.Value.IsBsonDocument) =>
                operators.Values.SelectMany(fields => fields.AsBsonDocument.Names).Select(path => path.Split('.')[0]).ToHashSet().Contains,
            _ => throw NoOperator("update"),
        };
        var stamps = StampsOf(store, intent.IsUpsert, isSet);
        if (ServerManagedPaths.AreAllOf(intent.Update, store.Entity.Document))
        {
            // The document is no newer for its editors. One that an upsert creates still needs its first stamps.
            stamps = intent.IsUpsert ? stamps.ConvertAll(stamp => stamp with { Kind = StampKind.OnCreation }) : [];
        }

        return intent with
        {
            Update = intent.Update is BsonArray pipeline
                ? Stamped(pipeline, stamps.FindAll(stamp => stamp.Kind == StampKind.OnCreation || !isSet(stamp.Element)))
                : Stamped(intent.Update.AsBsonDocument, stamps.FindAll(stamp => !isSet(stamp.Element))),
        };
    }

    private static ArgumentException NoOperator(string parameter) =>
        new("An update needs at least one operator, such as $set, and nothing else. To replace a document, use Save.", parameter);

    private static List<StoredStamp> StampsOf(EntityStore store, bool upserts, Func<string, bool> isSet)
    {
        var (entity, marker) = (store.Entity, store.Entity.Document.Marker);
        if (upserts && entity.Type.IsAbstract && entity.Document.Family.MarkerElement is { } element && !isSet(element))
        {
            throw new ArgumentException(
                $"{entity.Type.Display()} is abstract, so a document that this upsert inserted could not be read. "
                + $"Upsert one of its classes, or add SetOnInsert for '{element}'.");
        }

        var stamps = Stamps.For(entity.FamilyStamps, upserts ? entity.FamilyStamps.Created : [], store.Call.Auditor)
            .Select(stamp => new StoredStamp(
                stamp.Kind, stamp.Member.ElementName, Arguments.ToBson(stamp.Member.Codec, stamp.Value ?? Versions.One(stamp.Member))));
        var isMarked = marker.IsAlwaysWritten || entity.Document.Mapping.Conventions.TypeMarkers == TypeMarkerMode.Entities;
        return upserts && isMarked ? [.. stamps, new(StampKind.OnCreation, marker.Element, marker.Value)] : [.. stamps];
    }

    private static BsonDocument Stamped(BsonDocument operators, List<StoredStamp> stamps)
    {
        var stamped = new BsonDocument(operators);
        foreach (var (kind, element, value) in stamps)
        {
            var name = kind switch { StampKind.Always => "$set", StampKind.OnCreation => "$setOnInsert", _ => "$inc" };
            stamped[name] = new BsonDocument(stamped.GetValue(name, null) as BsonDocument ?? []).Add(element, value);
        }

        return stamped;
    }

    private static BsonArray Stamped(BsonArray stages, List<StoredStamp> stamps)
    {
        var fields = new BsonDocument(stamps.Select(stamp => new BsonElement(stamp.Element, stamp.Kind switch
        {
            StampKind.Always => Pipelines.Literal(stamp.Value),
            StampKind.OnCreation => OrElse(stamp.Element, Pipelines.Literal(stamp.Value)),
            _ => new BsonDocument("$add", new BsonArray { OrElse(stamp.Element, 0), stamp.Value }),
        })));
        if (stamps.Find(stamp => stamp.Kind == StampKind.NextVersion) is { } version)
        {
            stages = [.. stages.Select(stage => Keeping(version.Element, stage))];
        }

        return fields.ElementCount == 0 ? stages : [.. stages, new BsonDocument("$set", fields)];
    }

    private static bool Sets(BsonValue stage, string element) =>
        Pipelines.OperatorOf(stage) is { Name: "$set" or "$addFields", Value: BsonDocument fields } && fields.Contains(element);

    // A stage that makes the document anew would start the version again, and a stale copy could then be saved over it.
    private static BsonValue Keeping(string version, BsonValue stage) =>
        Pipelines.OperatorOf(stage) switch
        {
            { Name: "$project", Value: BsonDocument fields }
                when fields.Any(field => field.Name != ElementNames.Id && field.Value.ToBoolean()) =>
                new BsonDocument("$project", new BsonDocument(fields).Set(version, 1)),
            { Name: "$replaceWith", Value: var root } => Replacing(root, version),
            { Name: "$replaceRoot", Value: BsonDocument options } when options.Contains("newRoot") =>
                Replacing(options["newRoot"], version),
            _ => stage,
        };

    // What is no document is left for the server to refuse: $mergeObjects would take null for an empty one.
    private static BsonDocument Replacing(BsonValue root, string version) => new("$replaceWith", new BsonDocument("$cond", new BsonArray
    {
        new BsonDocument("$eq", new BsonArray { new BsonDocument("$type", root), "object" }),
        new BsonDocument("$mergeObjects", new BsonArray { root, new BsonDocument(version, OrElse(version, 0)) }),
        root,
    }));

    private static BsonDocument OrElse(string element, BsonValue fallback) => new("$ifNull", new BsonArray { "$" + element, fallback });

    /// <summary>A stamp in its stored form. The value of a version is the one that is added to it.</summary>
    private sealed record StoredStamp(StampKind Kind, string Element, BsonValue Value);
}
