using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Adds to an update what a save would set: the version, the audit fields and, if it may insert, the type marker.</summary>
internal sealed class UpdateStamper(EntityModel entity, Auditor auditor, bool upserts)
{
    private readonly StampedMembers _stamps = entity.FamilyStamps;

    public BsonValue Stamp(BsonValue update) => update switch
    {
        BsonArray { Count: > 0 } stages => Stamp(stages),
        BsonDocument { ElementCount: > 0 } operators when operators.All(one => one.Name.StartsWith('$') && one.Value.IsBsonDocument) =>
            Stamp(operators),
        _ => throw new ArgumentException(
            "An update needs at least one operator, such as $set, and nothing else. To replace a document, use Save.", nameof(update)),
    };

    // What the update sets itself is left to it.
    private BsonDocument Stamp(BsonDocument operators)
    {
        var stamped = (BsonDocument)operators.DeepClone();
        var touched = operators.Values.SelectMany(fields => fields.AsBsonDocument.Names).Select(path => path.Split('.')[0]).ToHashSet();
        CheckClassIsKnown(touched.Contains);
        Add("$set", Audited(_stamps.Modified));
        Add("$setOnInsert", OnInsert());
        Add("$inc", _stamps.Version is { } version ? [new(version.ElementName, One(version))] : []);
        return stamped;

        void Add(string name, IEnumerable<BsonElement> fields)
        {
            foreach (var field in fields.Where(field => !touched.Contains(field.Name)))
            {
                (stamped.GetValue(name, null) ?? (stamped[name] = new BsonDocument())).AsBsonDocument.Add(field);
            }
        }
    }

    private BsonArray Stamp(BsonArray stages)
    {
        CheckClassIsKnown(IsSet);
        var fields = new BsonDocument(Audited(_stamps.Modified).Where(field => !IsSet(field.Name))
            .Select(field => new BsonElement(field.Name, Pipelines.Literal(field.Value))));
        fields.AddRange(OnInsert().Select(field => new BsonElement(field.Name, OrElse(field.Name, Pipelines.Literal(field.Value)))));
        if (_stamps.Version is { } version && !IsSet(version.ElementName))
        {
            fields[version.ElementName] = new BsonDocument("$add", new BsonArray { OrElse(version.ElementName, 0), One(version) });
            stages = [.. stages.Select(stage => Keeping(version.ElementName, stage))];
        }

        return fields.ElementCount == 0 ? stages : [.. stages, new BsonDocument("$set", fields)];

        bool IsSet(string element) => stages.Any(stage => Sets(stage, element));
    }

    private void CheckClassIsKnown(Func<string, bool> isSet)
    {
        if (upserts && entity.Type.IsAbstract && entity.Document.Family.MarkerElement is { } marker && !isSet(marker))
        {
            throw new ArgumentException(
                $"{entity.Type.Display()} is abstract, so a document that this upsert inserted could not be read. "
                + $"Upsert one of its classes, or add SetOnInsert for '{marker}'.");
        }
    }

    private static bool Sets(BsonValue stage, string element) =>
        stage is BsonDocument { ElementCount: 1 } only
        && only.GetElement(0) is { Name: "$set" or "$addFields", Value: BsonDocument fields } && fields.Contains(element);

    // A stage that makes the document anew would start the version again, and a stale copy could then be saved over it.
    private static BsonValue Keeping(string version, BsonValue stage) =>
        (stage is BsonDocument { ElementCount: 1 } only ? only.GetElement(0) : default) switch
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

    private static BsonValue One(MemberModel version) => Arguments.ToBson(version.Codec, 1);

    private IEnumerable<BsonElement> OnInsert() => !upserts ? []
        : entity.Document.Marker is var marker
            && (marker.IsAlwaysWritten || entity.Document.Mapping.Conventions.TypeMarkers == TypeMarkerMode.Entities)
        ? Audited(_stamps.Created).Append(new(marker.Element, marker.Value))
        : Audited(_stamps.Created);

    private IEnumerable<BsonElement> Audited(MemberModel[] members) => members
        .Select(member => new BsonElement(member.ElementName, member.Codec.ToBsonValue(auditor.ValueFor(member))))
        .Where(field => !field.Value.IsBsonNull);
}
