using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>
/// Applies the rules to an entity's filters, wherever they stand: alone, in a pipeline, in a projection or in an update. The store
/// calls it for every command, so derived queries, examples, lambdas, builders, JSON and LINQ all meet here.
/// </summary>
internal sealed class FilterRewriter(DocumentModel entity, bool hasReferences, LoadedFields? loaded = null)
{
    private readonly FieldScope _entities = entity.IsRaw ? FieldScope.Unmapped : FieldScope.Of(entity);

    // In order: those that refuse see what the caller wrote, and those that work around the server see what will be sent.
    private readonly FilterRule[] _rules =
    [
        new PropertyNameRule(),
        new TextOrderRule(),
        new ComparedValueRule(),
        new NegativePositionRule(),
        .. loaded is null ? (FilterRule[])[] : [new MissingValueRule(loaded), new StoredFormRule(loaded)],
        new MissingListRule(),
        new TextDateRule(),
        new HexIdRule(),
        new EarlierFormRule(),
        .. hasReferences ? [new DbRefRule()] : (FilterRule[])[],
        .. FormerNames.AreIn(entity.Codec) ? [new FormerNameRule()] : (FilterRule[])[],
    ];

    public bool HasFormerNames { get; } = FormerNames.AreIn(entity.Codec);

    public BsonDocument Filter(BsonDocument filter, FilterOrigin origin) => Filter(filter, origin, _entities);

    /// <summary>A condition on stored values, such as the keys of a scroll position, wherever a document has them.</summary>
    public BsonDocument UnderAnyName(BsonDocument filter) => HasFormerNames ? FormerNameRule.Apply(filter, _entities.Root!) : filter;

    /// <summary>A finished filter with what helps an index to serve it. A positional command names its matched item with $.</summary>
    public BsonDocument ForIndexes(BsonDocument filter, bool isPositional = false) => CaseSeekRule.Apply(filter, _entities, isPositional);

    /// <summary>The same for the <c>$match</c> stages of a pipeline, as far as the server can move them to its start.</summary>
    public IReadOnlyList<BsonDocument> ForIndexes(IReadOnlyList<BsonDocument> stages)
    {
        var leading = stages.TakeWhile(stage => Pipelines.OperatorOf(stage).Name is "$match" or "$sort").Count();
        return [.. stages.Select((stage, index) => index < leading && stage.GetValue("$match", null) is BsonDocument filter
            ? new BsonDocument("$match", ForIndexes(filter))
            : stage)];
    }

    /// <summary>Follows the stages for as long as they pass on the entities, or a part of them.</summary>
    public List<BsonDocument> Stages(IReadOnlyList<BsonDocument> stages, FilterOrigin origin)
    {
        var rewritten = Stages(stages, origin, _entities);
        return HasFormerNames ? CurrentNames.InPipeline([.. stages], rewritten, entity) : rewritten;
    }

    /// <summary>The conditions by which a find's projection picks the items of lists.</summary>
    public BsonDocument Projection(BsonDocument fields) => !fields.Values.Any(value => value.IsBsonDocument) ? fields : WithValues(
        fields,
        field => Pipelines.OperatorOf(field.Value) is { Name: "$elemMatch" } match
            ? new BsonDocument(match.Name, Item(field.Name, match.Value))
            : field.Value);

    /// <summary>The conditions by which an update removes the items of lists.</summary>
    public BsonValue Update(BsonValue update) => update is BsonDocument operators && operators.Names.Any(RemovesItems)
        ? WithValues(operators, change => change switch
        {
            { Name: "$pull", Value: BsonDocument lists } => WithValues(lists, list => Item(list.Name, list.Value)),
            { Name: "$pullAll", Value: BsonDocument lists } => WithValues(lists, InAnyForm),
            _ => change.Value,
        })
        : update;

    /// <summary>Refuses the names of properties in an update that a caller passed.</summary>
    public void CheckUpdate(BsonValue update)
    {
        if (update is not BsonArray stages)
        {
            PropertyNameRule.CheckKeys(update, _entities, nameof(update));
            return;
        }

        var (names, scope) = (new PipelineNames(nameof(update), stages.OfType<BsonDocument>()) { IsUpdate = true }, _entities);
        foreach (var stage in stages.Select(Pipelines.OperatorOf))
        {
            names.CheckStage(stage, scope);
            scope = ScopeAfter(stage, scope, FilterOrigin.Declared);
        }
    }

    private static bool RemovesItems(string change) => change is "$pull" or "$pullAll";

    private static BsonDocument WithValues(BsonDocument fields, Func<BsonElement, BsonValue> value) =>
        new BsonDocument { AllowDuplicateNames = true }.AddRange(fields.Select(field => new BsonElement(field.Name, value(field))));

    private static FieldScope ScopeAfter(BsonElement stage, FieldScope scope, FilterOrigin origin) => stage switch
    {
        { Name: "$unwind", Value: BsonDocument options } => scope.Unwound().WithComputed(Pipelines.AddedBy(options)),
        { Name: "$geoNear" or "$setWindowFields", Value: BsonDocument options } when origin != FilterOrigin.Declared =>
            scope.WithComputed(Pipelines.AddedBy(options)),
        { Name: "$unwind" } => scope.Unwound(),
        { Name: "$match" or "$sort" or "$skip" or "$limit" or "$sample" or "$unset" or "$redact" } => scope,
        { Name: "$geoNear" or "$search" or "$vectorSearch" or "$unionWith" or "$setWindowFields" or "$fill" or "$densify" } => scope,
        { Name: "$lookup" or "$graphLookup", Value: BsonDocument options } => scope.WithComputed([$"{options.GetValue("as", "")}"]),

        // In an attribute, a computed field with the name of a property is taken for that property, and so are its arguments.
        { Name: "$project" or "$addFields" or "$set" } when origin == FilterOrigin.Declared => scope,
        { Name: "$project", Value: BsonDocument fields } =>
            scope.WithComputed(fields.Where(field => !field.Value.IsNumeric && !field.Value.IsBoolean).Select(field => field.Name)),
        { Name: "$addFields" or "$set", Value: BsonDocument fields } => scope.WithComputed(fields.Names),
        { Name: "$replaceWith" } => ScopeOfRoot(stage.Value, scope, origin),
        { Name: "$replaceRoot", Value: BsonDocument options } => ScopeOfRoot(options.GetValue("newRoot", ""), scope, origin),
        _ => FieldScope.Unmapped,
    };

    private static FieldScope ScopeOfRoot(BsonValue root, FieldScope scope, FilterOrigin origin) => root switch
    {
        BsonString { Value: "$$ROOT" or "$$CURRENT" } => scope,
        BsonString { Value: ['$', not '$', ..] path } => scope.Inside(path[1..]),
        _ when origin == FilterOrigin.Declared && Pipelines.OperatorOf(root) is { Name: "$mergeObjects", Value: BsonArray parts }
            && parts.Contains("$$ROOT") => scope,
        _ => FieldScope.Unmapped,
    };

    private BsonValue InAnyForm(BsonElement list) =>
        list.Value is not BsonArray values || _entities.Resolve(list.Name)?.Field?.Codec.Item is not { Item: null } item ? list.Value
        : item.HasEarlierForm ? new BsonArray(values.SelectMany(value => HexIdRule.FormsOf(value, item)))
        : loaded is not null ? new BsonArray(values.SelectMany(value => loaded.FormsOf(value, item)))
        : list.Value;

    private BsonDocument Filter(BsonDocument filter, FilterOrigin origin, FieldScope scope)
    {
        foreach (var rule in _rules)
        {
            if (rule.AppliesTo(origin) && !(rule.NeedsListsWhole && scope.IsUnwound))
            {
                filter = rule.Prepare(filter);
                filter = new FilterWalk(rule, origin).Filter(filter, scope) ?? filter;
            }
        }

        return origin == FilterOrigin.Generated ? filter : NulPatterns.Spell(filter);
    }

    // Projections and updates have had their names checked already, as the JSON of an attribute has.
    public BsonValue Item(string list, BsonValue test) => _rules.Where(rule => rule.AppliesToItems).Aggregate(
        test, (current, rule) => new FilterWalk(rule, FilterOrigin.Declared).Item(list, current, _entities) is [var only] ? only : current);

    private List<BsonDocument> Stages(IEnumerable<BsonDocument> stages, FilterOrigin origin, FieldScope scope)
    {
        List<BsonDocument> rewritten = [];
        var names = origin is FilterOrigin.Builder or FilterOrigin.Json ? new PipelineNames("pipeline", stages) : null;
        foreach (var stage in stages)
        {
            names = stage.Contains("$unionWith") ? null : names;
            names?.CheckStage(Pipelines.OperatorOf(stage), scope);
            rewritten.Add(Stage(stage, origin, scope, stages.Skip(rewritten.Count + 1)));
            scope = ScopeAfter(Pipelines.OperatorOf(stage), scope, origin);
        }

        return rewritten;
    }

    private BsonDocument Stage(
        BsonDocument stage, FilterOrigin origin, FieldScope scope, IEnumerable<BsonDocument> later) => Pipelines.OperatorOf(stage) switch
        {
            { Name: "$match", Value: BsonDocument filter } => new("$match", Filter(filter, origin, scope)),
            { Name: "$geoNear", Value: BsonDocument near } when near.GetValue("query", null) is BsonDocument filter =>
                new("$geoNear", new BsonDocument(near).Set("query", Filter(filter, origin, scope))),

            // A later condition on what LINQ has computed here can no longer tell that an element was missing.
            { Name: "$project" or "$group" } when loaded is not null && origin == FilterOrigin.Lambda && !scope.IsUnwound =>
                LoadedExpression.Of(stage, scope, loaded, later)?.AsBsonDocument ?? stage,
            { Name: "$facet", Value: BsonDocument facets } => new("$facet", WithValues(facets, facet =>
                facet.Value is BsonArray inner && inner.All(one => one.IsBsonDocument)
                    ? new BsonArray(Stages(inner.Cast<BsonDocument>(), origin, scope))
                    : facet.Value)),
            _ => NulPatterns.Spell(stage),
        };
}
