using static MongoRepositories.Grammar.Json.RoleMarker;

namespace MongoRepositories.Grammar.Json;

/// <summary>Follows a value through the operators that hand it on as it is, such as <c>$first</c> and <c>$filter</c>.</summary>
internal sealed class ExpressionShapes(FieldNames names)
{
    public FieldShape Of(JsonNode? expression)
    {
        var shape = expression switch
        {
            JsonText text => names.ShapeOf(text),
            JsonArray list => Common(ItemsOf(list)),
            JsonObject { Members: [{ Key: ['$', ..] } call, ..] } => OfOperator(call.Key, call.Value),
            JsonObject fields => FieldShape.Of(fields.Members.Select(field => (field.Key, Of(field.Value)))),
            _ => new(),
        };
        return shape with { KeepsName = false };
    }

    /// <summary>The variables that the operands of <c>$let</c>, or of an operator on a list, declare.</summary>
    public List<(string Name, FieldShape Shape)> VariablesOf(JsonNode operands) => Option(operands, "vars") is { } variables
        ? MembersOf(variables).ConvertAll(variable => (variable.Key, Of(variable.Value)))
        : [((Option(operands, "as") as JsonText)?.Constant ?? "this", Of(Option(operands, "input")))];

    private static bool IsNothing(JsonNode value) =>
        value is JsonScalar { Source: "null" } or JsonText { Constant: "$$REMOVE" } || (value is not JsonText and not JsonScalar
            and not JsonPlaceholder && !value.Children.Any());

    private FieldShape OfOperator(string name, JsonNode operands) => name switch
    {
        "$push" or "$addToSet" or "$first" or "$last" or "$min" or "$max" or "$reverseArray" => Of(operands),
        "$arrayElemAt" or "$slice" => Of(ItemsOf(operands).FirstOrDefault()),
        "$filter" or "$sortArray" or "$firstN" or "$lastN" or "$minN" or "$maxN" => Of(Option(operands, "input")),
        "$top" or "$bottom" or "$topN" or "$bottomN" => Of(Option(operands, "output")),
        "$ifNull" or "$concatArrays" or "$setUnion" or "$setIntersection" or "$setDifference" => Of(operands),
        "$cond" when operands is JsonArray => Common(ItemsOf(operands).Skip(1)),
        "$cond" => Common(MembersOf(operands).Where(branch => branch.Key != "if").Select(branch => branch.Value)),
        "$map" or "$let" => names.With(VariablesOf(operands), () => Of(Option(operands, "in"))),
        "$mergeObjects" => operands is JsonArray ? Merged(ItemsOf(operands).ConvertAll(Of)) : Of(operands),
        _ => new(),
    };

    /// <summary>The shape of a value that is any one of these.</summary>
    private FieldShape Common(IEnumerable<JsonNode> values)
    {
        var shapes = values.Where(value => !IsNothing(value)).Select(Of).ToList();
        var haveOneSource = shapes.Count > 0 && shapes.TrueForAll(shape => shape.Source == shapes[0].Source && shape.Parts.Count == 0);
        return shapes is [var only] ? only : haveOneSource ? new(shapes[0].Source) : new();
    }

    private static FieldShape Merged(List<FieldShape> objects)
    {
        var sources = objects.Where(one => one.Source is not null).Select(one => one.Source).Distinct().ToList();
        var hasUnknownFields = sources.Count > 1 || objects.Exists(one => one.Source is null && !one.IsClosed);
        var merged = new FieldShape(hasUnknownFields ? null : sources.FirstOrDefault())
        {
            IsClosed = !hasUnknownFields && objects.TrueForAll(one => one.IsClosed),
        };
        return hasUnknownFields
            ? merged
            : objects.SelectMany(one => one.Parts).Aggregate(merged, (shape, part) => shape.With(part.Key, part.Value));
    }
}
