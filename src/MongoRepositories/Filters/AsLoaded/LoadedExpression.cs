using System.Collections.Immutable;
using MongoDB.Bson;
using MongoRepositories.Mapping;
using static MongoRepositories.Filters.Pipelines;

namespace MongoRepositories.Filters;

/// <summary>Replaces each field that an aggregation expression names by the value that it loads as.</summary>
/// <param name="fields">What is known of the fields.</param>
/// <param name="scope">What the names of fields refer to.</param>
/// <param name="items">The lists whose items the variables stand for.</param>
/// <param name="named">The names that the expression and what follows it use.</param>
internal sealed partial class LoadedExpression(
    LoadedFields fields, FieldScope scope, ImmutableDictionary<string, FieldPath?> items, ImmutableList<string> named)
{
    private const string Item = "loadedItem";

    /// <summary>Null if the expression needs no change.</summary>
    public static BsonValue? Of(BsonValue expression, FieldScope scope, LoadedFields fields, params IEnumerable<BsonValue> laterStages)
    {
        var named = laterStages.Prepend(expression).SelectMany(Expressions.NamesIn).Distinct();
        var loaded = new LoadedExpression(fields, scope, [], [.. named]).Visit(expression);
        return loaded.Equals(expression) ? null : loaded;
    }

    private static BsonDocument Map(BsonValue list, BsonValue each) =>
        new("$map", new BsonDocument { { "input", list }, { "as", Item }, { "in", each } });

    private static BsonDocument HasType(string value, string type) => Call("$eq", new BsonDocument("$type", value), type);

    private static bool AsksWhatIsStored(BsonArray operands) => OperatorOf(operands[0]).Name == "$type" && operands[1] == "missing";

    private BsonValue Visit(BsonValue expression) => OperatorOf(expression) switch
    {
        { Name: "$literal" } => expression,
        { Name: "$eq" or "$ne", Value: BsonArray { Count: 2 } operands } when AsksWhatIsStored(operands) => expression,
        { Name: "$eq" or "$ne" or "$gt" or "$gte" or "$lt" or "$lte", Value: BsonArray { Count: 2 } operands } comparison =>
            Comparison(comparison.Name, operands),
        { Name: "$size", Value: var list } => new BsonDocument("$size", Followed(list)),
        { Name: "$map" or "$reduce", Value: BsonDocument options } loop => new BsonDocument(loop.Name, Loop(options, Followed)),
        { Name: "$filter", Value: BsonDocument options } => new BsonDocument("$filter", Loop(options, Visit)),
        _ => expression switch
        {
            BsonArray values => new BsonArray(values.Select(Visit)),
            BsonDocument parts => new BsonDocument(parts.Select(part => new BsonElement(part.Name, Visit(part.Value)))),
            _ => Whole(Reference(expression), PathOf(expression), named),
        },
    };

    private BsonValue Reference(BsonValue expression) => FieldOf(expression) is var (prefix, field) ? Value(prefix, field) : expression;

    /// <summary>A list that is counted, or whose items a variable stands for. Members are replaced where they are used.</summary>
    private BsonValue Followed(BsonValue list) => OperatorOf(list) switch
    {
        { Name: "$filter", Value: BsonDocument options } => new BsonDocument("$filter", Loop(options, Followed)),
        { Name: "$ifNull", Value: BsonArray and [var first, var other] } => Call("$ifNull", Followed(first), Visit(other)),
        _ => FieldOf(list) is null ? Visit(list) : Reference(list),
    };

    private BsonDocument Loop(BsonDocument options, Func<BsonValue, BsonValue> input)
    {
        var variable = $"{options.GetValue("as", "this")}";
        var inside = new LoadedExpression(fields, scope, items.SetItem(variable, ListOf(options.GetValue("input", ""))), named);
        return new(options.Select(part => new BsonElement(part.Name, part.Name switch
        {
            "in" or "cond" => inside.Visit(part.Value),
            "input" => input(part.Value),
            _ => Visit(part.Value),
        })));
    }

    private FieldPath? ListOf(BsonValue input) => OperatorOf(input) switch
    {
        { Name: "$filter", Value: BsonDocument options } => ListOf(options.GetValue("input", "")),
        { Name: "$ifNull", Value: BsonArray and [var list, ..] } => ListOf(list),
        _ => FieldOf(input)?.Field.Field,
    };

    // To the server, missing is not null, and both are below every number. In C#, null is neither below nor above anything.
    private BsonDocument Comparison(string name, BsonArray operands)
    {
        var isEquality = name is "$eq" or "$ne";
        BsonArray compared = [], present = [];
        foreach (var operand in operands)
        {
            var field = FieldOf(operand)?.Field;
            var value = field is null ? Visit(operand) : Reference(operand);
            value = field is { HasManyValues: false, Forms: { } forms } ? forms.Compared(value) : value;
            compared.Add(isEquality && field is { IsAbsentIfNull: false } ? Call("$ifNull", value, BsonNull.Value) : value);
            if (!isEquality && IsLifted(operand))
            {
                present.Add(Call("$gt", value, BsonNull.Value));
            }
        }

        return present.Count == 0 ? new(name, compared) : new("$and", present.Add(new BsonDocument(name, compared)));
    }

    /// <summary>Whether it is a value type that may be null, or is computed from one.</summary>
    private bool IsLifted(BsonValue operand) => OperatorOf(operand) switch
    {
        { Name: "$add" or "$subtract" or "$multiply" or "$divide" or "$mod", Value: BsonArray parts } => parts.Any(IsLifted),
        { Name: "$abs" or "$toInt" or "$toLong" or "$toDouble" or "$toDecimal", Value: var inner } => IsLifted(inner),
        _ => FieldOf(operand)?.Field is { IsAbsentIfNull: false, Field.Codec.Type.IsValueType: true, Name: not ElementNames.Id },
    };

    /// <summary>The field that a text such as <c>$a.b</c> or <c>$$item.b</c> names, and what comes before its name.</summary>
    private (string Prefix, LoadedField Field)? FieldOf(BsonValue expression)
    {
        if (expression is not BsonString { Value: ['$', var second, ..] text })
        {
            return null;
        }

        if (second != '$')
        {
            return scope.Resolve(text[1..]) is { } path ? ("$", fields.Of(path.Steps[0], text[1..], path)) : null;
        }

        return text[2..].Split('.', 2) is [var variable, var name] && items.GetValueOrDefault(variable) is { } list
            ? ($"$${variable}.", fields.Of(list, name))
            : null;
    }

    private BsonValue Value(string prefix, LoadedField field)
    {
        if (field.FirstList > 0)
        {
            var list = fields.Of(field.Steps[0], field.Prefix(field.FirstList));
            var inItem = fields.Of(field.Steps[field.FirstList], field.After(field.FirstList));
            var (loadedList, loadedItem) = (Value(prefix, list), Value($"$${Item}.", inItem));
            return loadedList.IsString && loadedItem.IsString ? prefix + field.Name : Map(loadedList, loadedItem);
        }

        var value = WithDefaults(prefix, field);
        return !field.IsList ? field.Forms?.Written(value) ?? value
            : field.Field!.Codec.Item!.Item is null && field.Forms?.Written($"$${Item}") is { } each ? Map(value, each)
            : value;
    }

    private static BsonValue WithDefaults(string prefix, LoadedField field)
    {
        BsonValue value = prefix + field.Name;
        foreach (var cases in field.Cases.GroupBy(absent => absent.Step))
        {
            // An expression names a subtype's member only for that subtype, so one case needs no test of the marker.
            if (cases.ToList() is not [{ IsConstant: true } absent])
            {
                field.WarnOfUnknownDefault();
                continue;
            }

            var rest = field.Names[field.MemberStepsFrom(absent.Step)..];
            if (rest.Aggregate((BsonValue?)absent.Value, (part, name) => (part as BsonDocument)?.GetValue(name, null)) is not { } loaded)
            {
                continue;
            }

            var element = prefix + field.Prefix(absent.Step);
            var isAbsent = absent.StandsForNull ? Call("$lte", element, BsonNull.Value) : HasType(element, "missing");
            var isCase = absent.Step == 1 ? isAbsent : Call("$and", HasType(prefix + field.Prefix(absent.Step - 1), "object"), isAbsent);
            value = field.Names.Length == 1 && absent.StandsForNull
                ? Call("$ifNull", value, Literal(loaded))
                : Call("$cond", isCase, Literal(loaded), value);
        }

        return value;
    }
}
