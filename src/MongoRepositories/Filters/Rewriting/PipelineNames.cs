using MongoDB.Bson;

namespace MongoRepositories.Filters;

/// <summary>Applies <see cref="PropertyNameRule"/> to the stages and expressions of one pipeline that a caller passes.</summary>
/// <param name="parameter">What the caller passed, for errors.</param>
internal sealed class PipelineNames(string parameter)
{
    // The names that the pipeline tests with $exists or removes, which shows that it means an element of an older spelling.
    private readonly HashSet<string> _meant = [];
    private readonly Dictionary<string, FieldScope> _variables = [];

    public PipelineNames(string parameter, IEnumerable<BsonDocument> stages)
        : this(parameter)
    {
        foreach (var stage in stages.Select(Pipelines.OperatorOf))
        {
            _meant.UnionWith(stage switch
            {
                { Name: "$unset" } => TextsOf(stage.Value),
                { Name: "$match", Value: BsonDocument filter } =>
                    BsonFilter.Conjuncts(filter).Where(one => PropertyNameRule.TestsPresence(one.Value)).Select(one => one.Name),
                _ => [],
            });
        }
    }

    /// <summary>Whether the fields that the stages set are stored, so that a property's name would be a second element.</summary>
    public bool IsUpdate { get; init; }

    public void CheckStage(BsonElement stage, FieldScope scope)
    {
        switch (stage)
        {
            case { Name: "$sort", Value: BsonDocument keys }:
                CheckSort(keys, scope);
                break;
            case { Name: "$project" or "$addFields" or "$set", Value: BsonDocument fields }:
                CheckFields(fields, "", scope, listsKept: stage.Name == "$project");
                break;
            case { Name: "$group" or "$unwind" or "$sortByCount" or "$replaceRoot" or "$replaceWith" or "$redact" }:
            case { Name: "$bucket" or "$bucketAuto" or "$setWindowFields" or "$fill" }:
                CheckExpression(stage.Value, scope);
                break;
            case { Name: "$lookup" or "$graphLookup" or "$geoNear" or "$densify", Value: BsonDocument options }:
                var named = options.Where(option => option.Name is "localField" or "key" or "field" or "partitionByFields");
                named.SelectMany(option => TextsOf(option.Value)).ToList().ForEach(name => Check(name, scope));
                CheckExpression(options.GetValue("let", options.GetValue("startWith", BsonNull.Value)), scope);
                break;
        }
    }

    public void CheckExpression(BsonValue expression, FieldScope scope)
    {
        if (FieldOf(expression, scope) is var (owner, path))
        {
            Check(path, owner);
        }

        foreach (var item in expression as BsonArray ?? [])
        {
            CheckExpression(item, scope);
        }

        foreach (var operand in expression as BsonDocument ?? [])
        {
            CheckOperand(operand, scope);
        }
    }

    private static IEnumerable<string> TextsOf(BsonValue value) =>
        (value as BsonArray ?? [value]).OfType<BsonString>().Select(text => text.Value);

    /// <summary>The stored path that an expression means, if it has a property's name in it.</summary>
    private static string? StoredNameFor(BsonValue expression, FieldScope scope)
    {
        var path = expression is BsonString { Value: ['$', not '$', ..] name } ? scope.Resolve(name[1..]) : null;
        return PropertyNameRule.PropertyIn(path) is { } property ? path!.LastKnown.Join(property.ElementName) : null;
    }

    private void CheckOperand(BsonElement operand, FieldScope scope)
    {
        switch (operand)
        {
            // $type is an expression's $exists.
            case { Name: "$literal" or "$type" }:
                break;
            case { Name: "$ifNull", Value: BsonArray choices }:
                // A stored element with the older one behind it names both on purpose.
                CheckExpression(new BsonArray(choices.Where(one => !choices.Contains($"${StoredNameFor(one, scope)}"))), scope);
                break;
            case { Name: "$map" or "$filter" or "$reduce" or "$sortArray", Value: BsonDocument operands }:
                CheckOverItems(operands, scope);
                break;
            case { Name: "sortBy", Value: BsonDocument keys }:
                CheckSort(keys, scope);
                break;
            default:
                CheckExpression(operand.Value, scope);
                break;
        }
    }

    private void CheckOverItems(BsonDocument operands, FieldScope scope)
    {
        var (input, variable) = (operands.GetValue("input", BsonNull.Value), $"{operands.GetValue("as", "this")}");
        var items = FieldOf(input, scope) is var (owner, path) ? owner.Inside(path) : FieldScope.Unmapped;
        CheckExpression(input, scope);
        CheckSort(operands.GetValue("sortBy", null) as BsonDocument ?? [], items);
        var outer = _variables.GetValueOrDefault(variable, FieldScope.Unmapped);
        _variables[variable] = items;
        CheckExpression(operands.GetValue("in", operands.GetValue("cond", BsonNull.Value)), scope);
        _variables[variable] = outer;
    }

    private void CheckSort(BsonDocument keys, FieldScope scope) =>
        keys.Where(key => key.Value.IsNumeric).ToList().ForEach(key => Check(key.Name, scope));

    private void CheckFields(BsonDocument fields, string prefix, FieldScope scope, bool listsKept)
    {
        foreach (var field in fields)
        {
            var (name, value) = (prefix + field.Name, field.Value);
            var isChosen = listsKept && (value.IsNumeric || value.IsBoolean);
            if (isChosen || (IsUpdate && value != "$$REMOVE"))
            {
                Check(name, scope);
            }

            var copiesOlderElement = StoredNameFor(value, scope) == name && IsUpdate;
            if (value is BsonDocument inner && BsonFilter.OperatorsOf(inner) is null)
            {
                CheckFields(inner, name + ".", scope, listsKept);
            }
            else if (!copiesOlderElement)
            {
                CheckExpression(value, scope);
            }
        }
    }

    private (FieldScope Owner, string Path)? FieldOf(BsonValue expression, FieldScope scope) => (expression as BsonString)?.Value switch
    {
        ['$', not '$', ..] name => (scope, name[1..]),
        ['$', '$', .. var name] when name.Split('.', 2) is [var variable, var path] =>
            (variable is "ROOT" or "CURRENT" ? scope : _variables.GetValueOrDefault(variable, FieldScope.Unmapped), path),
        _ => null,
    };

    private void Check(string name, FieldScope scope)
    {
        if (!_meant.Any(meant => FieldSets.Overlap(meant, name)))
        {
            PropertyNameRule.Check(name, scope, parameter);
        }
    }
}
