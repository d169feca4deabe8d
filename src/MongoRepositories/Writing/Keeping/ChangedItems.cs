using MongoDB.Bson;
using MongoRepositories.Grammar;
using MongoRepositories.Mapping;
using static MongoRepositories.Writing.Expressions;

namespace MongoRepositories.Writing;

/// <summary>
/// Finds the stored item of a written one that has no id, no origin and no equal. It goes by the members that say which item it is, its
/// labels. A record without any, such as a point, goes by its place. The expressions stand inside <see cref="MergeExpression"/>'s list.
/// </summary>
internal sealed class ChangedItems
{
    private readonly int _fieldCount;
    private readonly int[] _labels, _marker;

    private ChangedItems(List<KeyField> fields)
    {
        _fieldCount = fields.Count;
        _labels = [.. Enumerable.Range(0, fields.Count).Where(index => IsLabel(fields[index].Member))];
        _marker = fields is [.., { Member: null }] ? [fields.Count - 1] : [];
    }

    /// <summary>What the search needs to know of the stored items. It is worked out once for a list with a change.</summary>
    public BsonValue Candidates =>
        If("$$unmoved", new BsonArray(), _labels.Length > 0 ? Map("$$keys", "key", LabelsIn("$$key")) : Unclaimed);

    /// <summary>The stored item of the current entry, or none.</summary>
    public BsonDocument Match => _labels.Length > 0 ? MatchByLabels() : MatchByPlace();

    private static string Key => $"$$entry.{MergePlan.Key}";

    private static BsonDocument Unclaimed => new("$filter", new BsonDocument
    {
        ["input"] = Indexes("$$keys"),
        ["cond"] = Call("$not", Call("$in", At("$$keys", "$$this"), $"$$entries.{MergePlan.Key}")),
    });

    /// <summary>Null if such items cannot be recognised once they have changed.</summary>
    public static ChangedItems? Of(Codec item)
    {
        if (item.Kind != ValueKind.Document)
        {
            return null;
        }

        var search = new ChangedItems([.. ItemKeys.FieldsOf(item)]);
        var goesByPlace = item.Document!.Saving.IsCopiedByWith && search._fieldCount - search._marker.Length > 1;
        return search._labels.Length > 0 || goesByPlace ? search : null;
    }

    /// <summary>The indexes of the written items that may be looked for. Two that have the same labels cannot be told apart.</summary>
    public IEnumerable<int> Recognisable(BsonValue[] keys)
    {
        var objects = Enumerable.Range(0, keys.Length).Where(index => keys[index].IsBsonArray);
        return _labels.Length == 0 ? objects : objects
            .Where(index => _labels.Any(label => !keys[index][label].IsBsonNull))
            .GroupBy(index => new BsonArray(_labels.Concat(_marker).Select(field => keys[index][field])))
            .Where(same => same.Count() == 1)
            .Select(same => same.First());
    }

    private static bool IsLabel(MemberModel? member)
    {
        if (member is null or { IsId: true })
        {
            return false;
        }

        var type = member.Codec.Wrapper?.Value.Type ?? Nullable.GetUnderlyingType(member.Type) ?? member.Type;
        return type == typeof(string) || type == typeof(Guid) || type == typeof(ObjectId) || member.Codec is IReferenceCodec
            || member.Name.EndsWith("Id", StringComparison.Ordinal);
    }

    private BsonArray LabelsIn(string key) => new(_labels.Concat(_marker).Select(field => At(key, field)));

    private BsonDocument MatchByLabels()
    {
        var isOnly = Equal(Call("$indexOfArray", "$$candidates", LabelsIn(Key), Call("$add", "$$found", 1)), -1);
        return Let(
            new("found", Call("$indexOfArray", "$$candidates", LabelsIn(Key))),
            If(Call("$and", Call("$gte", "$$found", 0), isOnly), At("$$items", "$$found"), Missing));
    }

    // A list of the same length in which one item is unclaimed has one changed item, wherever it has been moved.
    private BsonDocument MatchByPlace()
    {
        var place = If(Equal(Call("$size", "$$candidates"), 1), At("$$candidates", 0), "$$index");
        var members = _fieldCount - _marker.Length;
        var equalMembers = Call("$sum", Enumerable.Range(0, members).Select(field => If(IsSame(field), 1, 0)));
        BsonValue[] tests =
        [
            Equal(Call("$size", "$$entries"), Call("$size", "$$keys")),
            Call("$in", "$$place", "$$candidates"),
            Call("$gte", equalMembers, members / 2.0),
            .. _marker.Select(IsSame),
        ];
        return Let(new("place", place), If(Call("$and", tests), At("$$items", "$$place"), Missing));

        static BsonDocument IsSame(int field) => Equal(At(Key, field), At(At("$$keys", "$$place"), field));
    }
}
