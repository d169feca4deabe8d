using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Filters;

/// <summary>Makes a condition on a value hold for each form that the value is read from.</summary>
internal sealed class StoredFormRule(LoadedFields fields) : AsLoadedRule
{
    public override BsonDocument Prepare(BsonDocument filter) => Bounds.Joined(filter);

    public override BsonDocument? Rewrite(in FieldCondition condition)
    {
        if (fields.Of(condition) is not { Field: { } path } field)
        {
            return null;
        }

        if (ComparesWhole(field, path, condition.Test))
        {
            field.Warn(
                WarningKind.UnmatchedForm,
                "is compared as a whole, which finds it only where it is stored exactly as it would be written. Compare its parts.");
        }

        return field.Forms is { } forms ? new Tests(field, forms, condition.IsOnItem).Of(condition.Test) : null;
    }

    private static bool ComparesWhole(LoadedField field, FieldPath path, BsonValue test)
    {
        var hasParts = path.Codec.Leaf is { Document: not null } and not IReferenceCodec && path.Stored != ElementNames.Id;
        if (!hasParts && !(field.IsList && field.Forms is not null))
        {
            return false;
        }

        var sought = Pipelines.OperatorOf(test) switch
        {
            { Name: "$eq" or "$ne", Value: var value } => value,
            { Name: "$in" or "$nin", Value: BsonArray values } => values.FirstOrDefault(),
            _ => BsonFilter.OperatorsOf(test) is null ? test : null,
        };
        return sought is BsonArray { Count: > 0 } || (hasParts && sought is BsonDocument);
    }

    private readonly struct Tests(LoadedField field, StoredForms forms, bool isOnItem)
    {
        private readonly bool _hasManyValues = field.HasManyValues && !isOnItem;

        public BsonDocument? Of(BsonValue test)
        {
            if (BsonFilter.OperatorsOf(test) is not { } operators)
            {
                return AnyOf([test], negated: false);
            }

            if (operators.ElementCount == 1)
            {
                return Part(operators);
            }

            // The two ends of a range stay together, so that an index is read between them. In a list, each may be met by its own item.
            var bounds = new BsonDocument(_hasManyValues ? [] : operators.Where(Bounds.IsBound));
            List<BsonDocument> parts = [.. operators.Except(bounds).Select(one => new BsonDocument(one))];
            parts = operators.Contains("$options") ? [operators] : bounds.ElementCount == 0 ? parts : [bounds, .. parts];

            var (conditions, isChanged) = (new List<BsonDocument>(), false);
            foreach (var part in parts)
            {
                var rewritten = Part(part);
                isChanged |= rewritten is not null;
                conditions.Add(rewritten ?? new(field.Name, part));
            }

            return isChanged ? FilterWalk.Join(field.Name, conditions) : null;
        }

        private BsonDocument? Part(BsonDocument part) => part.GetElement(0) switch
        {
            { Name: "$eq" or "$ne", Value: { IsBsonRegularExpression: false } value } one => AnyOf([value], negated: one.Name == "$ne"),
            { Name: "$in" or "$nin", Value: BsonArray values } one => AnyOf([.. values], negated: one.Name == "$nin"),
            { Name: "$all", Value: BsonArray { Count: > 0 } values } => AllOf(values),
            _ => forms.Meeting(part) is { } alternatives ? OneValueMeets(alternatives) : null,
        };

        private BsonDocument AllOf(BsonArray values)
        {
            List<BsonDocument> conditions = [];
            foreach (var value in values)
            {
                conditions.Add(AnyOf([value], negated: false) ?? Conditions.Test(field.Name, "$all", new BsonArray { value }));
            }

            return BsonFilter.And([.. conditions]);
        }

        private BsonDocument? AnyOf(ReadOnlySpan<BsonValue> values, bool negated)
        {
            var (exact, ranges) = (new BsonArray(), new List<BsonDocument>());
            foreach (var value in values)
            {
                forms.Add(value, exact, ranges);
            }

            if (ranges.Count == 0)
            {
                return exact.Count == values.Length ? null : Conditions.Test(field.Name, negated ? "$nin" : "$in", exact);
            }

            var any = OneValueMeets(exact.Count == 0 ? ranges : [new("$in", exact), .. ranges]);
            return negated ? Conditions.Not(field.Name, any) : any;
        }

        /// <summary>One value must meet all the operators of one alternative, which in a list takes <c>$elemMatch</c>.</summary>
        private BsonDocument OneValueMeets(List<BsonDocument> alternatives)
        {
            var name = field.Name;
            if (!_hasManyValues || alternatives is [{ ElementCount: 1 }])
            {
                return BsonFilter.Or(alternatives.ConvertAll(test => new BsonDocument(name, test)));
            }

            if (field.IsList)
            {
                return BsonFilter.Or(alternatives.ConvertAll(test => Conditions.Test(name, "$elemMatch", test)));
            }

            var inItem = field.After(field.LastList);
            var oneItem = BsonFilter.Or(alternatives.ConvertAll(test => new BsonDocument(inItem, test)));
            return Conditions.Test(field.Prefix(field.LastList), "$elemMatch", oneItem);
        }
    }
}
