using MongoDB.Bson;
using MongoRepositories.Errors;

namespace MongoRepositories.Store;

/// <summary>A stage that reads another store, and has that store's restriction already.</summary>
internal sealed class RestrictedStage(string name, BsonValue value) : BsonDocument(name, value);

/// <summary>Holds the stages that name a collection to the query filters of that collection's entities, however they are nested.</summary>
internal sealed class JoinedCollections(EntityStore store)
{
    /// <summary>Whether a stage reads or writes another collection, or may hold one that does.</summary>
    public static bool AreIn(IReadOnlyList<BsonDocument> stages) => stages.Any(stage =>
        Pipelines.OperatorOf(stage).Name is "$lookup" or "$graphLookup" or "$unionWith" or "$facet" or "$out" or "$merge");

    public List<BsonDocument> Restrict(IEnumerable<BsonDocument> stages) => [.. stages.Select(WithChosenName).Select(Restrict)];

    // The server refuses any other value where a pipeline belongs.
    private static List<BsonDocument>? StagesIn(BsonValue pipeline) =>
        pipeline is BsonArray stages && stages.All(stage => stage.IsBsonDocument) ? [.. stages.Cast<BsonDocument>()] : null;

    private BsonDocument WithChosenName(BsonDocument stage) =>
        store.Call.Mapping.CollectionChoices.Count > 0 && stage is not RestrictedStage
        && Pipelines.OperatorOf(stage) is { Name: "$lookup" or "$graphLookup" or "$unionWith" or "$out" or "$merge" } named
            ? new(named.Name, WithChosenName(named.Value))
            : stage;

    // A stage has the name as its value, or in one of these options, which may in turn hold it beside a database.
    private BsonValue WithChosenName(BsonValue place) => place switch
    {
        BsonString name => store.Call.CollectionMeantBy(name.Value),
        BsonDocument options when IsHere(options) => new BsonDocument(options.Select(option =>
            option.Name is "from" or "coll" or "into" ? new BsonElement(option.Name, WithChosenName(option.Value)) : option)),
        _ => place,
    };

    private bool IsHere(BsonDocument place) => !place.TryGetValue("db", out var database) || database == store.Place.Database;

    private BsonDocument Restrict(BsonDocument stage) => Pipelines.OperatorOf(stage) switch
    {
        // The driver would not know how to write a subclass.
        _ when stage is RestrictedStage => new(stage.Elements),
        { Name: "$lookup", Value: BsonDocument options } => new("$lookup", WithPipeline(options, "from")),
        { Name: "$unionWith", Value: BsonDocument options } => new("$unionWith", WithPipeline(options, "coll")),
        { Name: "$unionWith", Value: BsonString name } when FilterOf(name).ElementCount > 0 =>
            new("$unionWith", WithPipeline(new("coll", name), "coll")),
        { Name: "$graphLookup", Value: BsonDocument options } => new("$graphLookup", WithSearchFilter(options)),
        { Name: "$facet", Value: BsonDocument facets } => new("$facet", new BsonDocument(facets.Select(Restrict))),
        { Name: "$out", Value: var target } => Writing(stage, target),
        { Name: "$merge", Value: var options } => Writing(stage, (options as BsonDocument)?.GetValue("into", null) ?? options),
        _ => stage,
    };

    private BsonElement Restrict(BsonElement facet) =>
        StagesIn(facet.Value) is { } stages ? new(facet.Name, new BsonArray(Restrict(stages))) : facet;

    private BsonDocument WithPipeline(BsonDocument options, string source)
    {
        if (StagesIn(options.GetValue("pipeline", new BsonArray())) is not { } own)
        {
            return options;
        }

        var pipeline = new BsonArray(Pipelines.Filtered(Restrict(own), FilterOf(options.GetValue(source, null))));
        return pipeline.Count == 0 ? options : new BsonDocument(options).Set("pipeline", pipeline);
    }

    private BsonDocument WithSearchFilter(BsonDocument options)
    {
        const string Option = "restrictSearchWithMatch";
        var filter = FilterOf(options.GetValue("from", null));
        return filter.ElementCount > 0 && options.GetValue(Option, new BsonDocument()) is BsonDocument own
            ? new BsonDocument(options).Set(Option, BsonFilter.And(own, filter))
            : options;
    }

    // Neither stage takes a condition on the documents that it replaces, or on those that it makes.
    private BsonDocument Writing(BsonDocument stage, BsonValue target) => FilterOf(target).ElementCount == 0
        ? stage
        : throw new NotSupportedException(
            $"{store.Call.Runner.Method}: {stage.GetElement(0).Name} cannot write to collection {Wording.Quote(NameOf(target)!)}, as it "
            + "could overwrite documents that a query filter hides. Use an update or another collection, or ignore those filters with "
            + "[IgnoreQueryFilters] or IgnoringFilters.");

    // Null for a collection of another database.
    private string? NameOf(BsonValue? collection) => collection switch
    {
        BsonString name => name.Value,
        BsonDocument place when IsHere(place) => NameOf(place.GetValue("coll", null)),
        _ => null,
    };

    private BsonDocument FilterOf(BsonValue? collection)
    {
        if (NameOf(collection) is not { } name)
        {
            return [];
        }

        var owners = store.Call.OwnersOf(name, store.Entity);
        if (name == store.CollectionName && name != store.Entity.Document.Collection && !owners.Contains(store.Entity))
        {
            owners.Add(store.Entity);
        }

        return BsonFilter.And([.. owners.Select(owner => new EntityStore(store.Call, owner).JoinFilter)]);
    }
}
