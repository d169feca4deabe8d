using System.Diagnostics.CodeAnalysis;
using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// The data of a merge: one literal with everything that is written, which <see cref="MergeExpression"/> works through. So a value is
/// never taken for an expression, and the expression does not grow with the length of a list.
/// </summary>
/// <param name="mergesLists">Whether the server looks for the stored item of each written one.</param>
internal sealed class MergePlan(bool mergesLists)
{
    /// <summary>The fields of an object's plan: what to set and to remove, what stands in if nothing is stored, and its class.</summary>
    public const string Set = "s", Remove = "r", Fallback = "f", Class = "c";

    /// <summary>The fields of an item or an entry: its plan or else its value, its key, and whether another item has that key.</summary>
    public const string Plan = "p", Value = "v", Key = "k", IsRepeated = "t";

    /// <summary>The field of an item that <see cref="ChangedItems"/> may look for.</summary>
    public const string MayBeChanged = "m";

    // Looking for moved items takes the server time in the square of their number.
    private const int MostMatchedItems = 1000;

    private readonly Dictionary<(string Element, Type Type), string> _fields = [];

    /// <summary>The lists whose items are matched by id. <see cref="MergeExpression"/> decides that.</summary>
    public HashSet<ListPart> MatchedById { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>The field of an object's plan for one of its parts. Subtypes may use one element for parts of different types.</summary>
    public string FieldOf(ObjectPart owner, string element)
    {
        var type = Array.Find(owner.Model.Saving.Written, member => member.ElementName == element)!.Type;
        _fields.TryAdd((element, type), $"p{_fields.Count}");
        return _fields[(element, type)];
    }

    /// <summary>Whether the server merges this part. Otherwise it is sent with the unknown elements that it was loaded with.</summary>
    public bool IsMerged([NotNullWhen(true)] Part? part, int depth) =>
        part is not null && depth < Limits.MergeDepth
        && (part is not ListPart list || (mergesLists && list.Parts.Length <= MostMatchedItems));

    /// <param name="part">The object.</param>
    /// <param name="depth">How many documents and arrays it is in.</param>
    /// <param name="loaded">What was stored in its place at the load, if that is known.</param>
    public BsonDocument OfObject(ObjectPart part, int depth, BsonValue? loaded)
    {
        loaded = part.Origin ?? loaded;
        BsonDocument set = [], plan = new() { [Set] = set, [Remove] = new BsonArray(part.Removed) };
        foreach (var element in part.Written.Where(element => !part.IsManaged(element.Name)))
        {
            var (inner, old) = (part.Inner.GetValueOrDefault(element.Name), (loaded as BsonDocument)?.GetValue(element.Name, null));
            if (IsMerged(inner, depth + 1))
            {
                // The null holds the element's place in the order.
                set[element.Name] = BsonNull.Value;
                plan[FieldOf(part, element.Name)] = Of(inner, depth + 1, old);
            }
            else if (depth > 0 || element.Name != ElementNames.Id)
            {
                set[element.Name] = inner?.WithLoaded(old) ?? element.Value;
            }
        }

        var fallback = new BsonDocument(part.Origin ?? []).Merge(new(part.Managed), overwriteExistingElements: true);
        return plan
            .Add(Fallback, fallback, fallback.ElementCount > 0)
            .Add(Class, () => ClassChanges.IndexOf(part.Model, part.Declared), part.Declared.Family.HasSubtypes);
    }

    private BsonValue Of(Part part, int depth, BsonValue? loaded) => part switch
    {
        ListPart list => OfList(list, depth),
        DictionaryPart dictionary => new BsonArray(dictionary.Written.Select(entry => Entry(
                dictionary.Inner.GetValueOrDefault(entry.Name), entry.Value, depth, (loaded as BsonDocument)?.GetValue(entry.Name, null))
            .Add(Key, entry.Name))),
        _ => OfObject((ObjectPart)part, depth, loaded),
    };

    private BsonDocument Entry(Part? part, BsonValue written, int depth, BsonValue? loaded) => IsMerged(part, depth + 1)
        ? new(Plan, Of(part, depth + 1, loaded))
        : new(Value, part?.WithLoaded(loaded) ?? written);

    private BsonArray OfList(ListPart list, int depth)
    {
        var items = list.Written.Select((item, index) => Entry(list.Parts[index], item, depth, null)).ToArray();
        var keys = Enumerable.Range(0, items.Length).Select(KeyAt).ToArray();
        foreach (var same in Enumerable.Range(0, items.Length).GroupBy(index => keys[index]))
        {
            // Among equal items, one that was loaded with unknown elements brings them along, as its place tells nothing.
            var isRepeated = same.Count() > 1;
            var isMatched = !isRepeated || same.All(index => list.Parts[index] is not ObjectPart { Source.HasUnknown: true });
            foreach (var index in isMatched ? same : Enumerable.Empty<int>())
            {
                items[index].Add(Key, same.Key).Add(IsRepeated, true, isRepeated);
            }
        }

        var recognisable = MatchedById.Contains(list) ? null : ChangedItems.Of(list.Item)?.Recognisable(keys);
        foreach (var index in recognisable ?? [])
        {
            items[index].Add(MayBeChanged, true, list.Parts[index] is ObjectPart { Origin: null });
        }

        return new(items);

        BsonValue KeyAt(int index) => MatchedById.Contains(list)
            ? ItemKeys.IdOf(list.Parts[index]) ?? BsonNull.Value
            : ItemKeys.Of(list.Item, (list.Parts[index] as ObjectPart)?.Origin ?? list.Written[index]);
    }
}
