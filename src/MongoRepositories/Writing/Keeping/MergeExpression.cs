using MongoDB.Bson;
using static MongoRepositories.Writing.Expressions;

namespace MongoRepositories.Writing;

/// <summary>
/// Builds the expression that merges a <see cref="MergePlan"/> into a stored document. Each method is given all the parts that can stand
/// in one place, such as the items of a list, and gives one expression for them all.
/// </summary>
internal sealed class MergeExpression(MergePlan plans)
{
    /// <param name="entity">What is written.</param>
    /// <param name="isCreation">Tells whether the write is creating the document; null if it cannot.</param>
    /// <param name="mergesLists">Whether the server looks for the stored item of each written one.</param>
    public static BsonDocument Of(ObjectPart entity, BsonValue? isCreation, bool mergesLists)
    {
        var plans = new MergePlan(mergesLists);
        BsonValue stored = isCreation is not null && entity.Managed.Any()
            ? If(isCreation, Call("$mergeObjects", "$$ROOT", $"$$plan.{MergePlan.Fallback}"), "$$ROOT")
            : "$$ROOT";
        var merge = new MergeExpression(plans).OfObjects([entity], 0, "$$plan", stored);
        return Let(new("plan", Pipelines.Literal(plans.OfObject(entity, 0, loaded: null))), merge);
    }

    private BsonDocument Of(List<Part> parts, int depth, string plan, string stored) => parts[0] switch
    {
        ListPart => OfLists([.. parts.OfType<ListPart>()], depth, plan, stored),
        DictionaryPart => OfDictionaries([.. parts.OfType<DictionaryPart>()], depth, plan, stored),
        _ => OfObjects([.. parts.OfType<ObjectPart>()], depth, plan, If(
            Is("object", stored), stored, Call("$ifNull", $"{plan}.{MergePlan.Fallback}", new BsonDocument()))),
    };

    private BsonDocument OfObjects(List<ObjectPart> parts, int depth, string plan, BsonValue stored)
    {
        var declared = parts[0].Declared;
        var (hasSubtypes, writtenClass) = (declared.Family.HasSubtypes, $"{plan}.{MergePlan.Class}");
        BsonValue removed = $"{plan}.{MergePlan.Remove}";
        removed = hasSubtypes ? Call("$concatArrays", removed, ClassChanges.Leftovers(declared, "$$class", writtenClass)) : removed;
        var removesAny = hasSubtypes || parts.Exists(part => part.Removed.Count > 0);
        List<BsonValue> layers = [removesAny ? Without("$$old", removed) : "$$old", $"{plan}.{MergePlan.Set}"];

        var inner = parts
            .SelectMany(owner => owner.Inner, (owner, one) => (Element: one.Key, Field: plans.FieldOf(owner, one.Key), Part: one.Value))
            .Where(one => plans.IsMerged(one.Part, depth + 1));
        foreach (var same in inner.GroupBy(one => (one.Element, one.Field), one => one.Part))
        {
            var (element, own) = (same.Key.Element, $"{plan}.{same.Key.Field}");
            layers.Add(new BsonDocument(element, If(own, Of([.. same], depth + 1, own, $"$$old.{element}"), Missing)));
        }

        // A stored marker that reads as the written class stays: it may name a subtype that only another release knows.
        foreach (var marker in parts.Select(part => part.Model.Marker.Element).Distinct())
        {
            if (parts.Exists(part => part.Written.Contains(marker)))
            {
                BsonValue kept = $"$$old.{marker}";
                layers.Add(new BsonDocument(marker, hasSubtypes ? If(Equal("$$class", writtenClass), kept, Missing) : kept));
            }
        }

        var merged = Call("$mergeObjects", layers);
        return Let(new("old", stored), hasSubtypes ? Let(new("class", ClassChanges.StoredClass(declared, "$$old")), merged) : merged);
    }

    private BsonDocument OfLists(List<ListPart> lists, int depth, string plan, string stored)
    {
        var byId = lists.TrueForAll(ItemKeys.HasIds);
        plans.MatchedById.UnionWith(byId ? lists : []);
        var items = If(Is("array", stored), stored, new BsonArray());
        var keys = Map(items, "item", byId ? Call("$ifNull", "$$item._id", BsonNull.Value) : ItemKeys.Expression(lists[0].Item, "$$item"));
        var facts = new BsonDocument
        {
            ["distinct"] = Equal(Call("$size", Call("$setUnion", "$$keys")), Call("$size", "$$keys")),
            ["unmoved"] = Equal("$$keys", Call("$slice", Map("$$entries", "entry", $"$$entry.{MergePlan.Key}"), Call("$size", "$$keys"))),
        };
        var changed = byId ? null : ChangedItems.Of(lists[0].Item);
        var current = new BsonDocument { ["entry"] = At("$$entries", "$$index"), ["match"] = MatchingItem(changed) };
        var each = Map(Indexes("$$entries"), "index", Let(current, OfEntries(lists.SelectMany(list => list.Parts), depth)));
        each = changed is null ? each : Let(new("candidates", changed.Candidates), each);
        return Let(new() { ["entries"] = plan, ["items"] = items, ["keys"] = keys }, Let(facts, each));
    }

    // The only stored item with the key. Equal items go by their place, as long as no item has moved.
    private static BsonDocument MatchingItem(ChangedItems? changed)
    {
        var key = $"$$entry.{MergePlan.Key}";
        var isInPlace = Call("$and", "$$distinct", Equal(At("$$keys", "$$index"), key));
        var isOnly = Call("$or", "$$distinct", Equal(Call("$indexOfArray", "$$keys", key, Call("$add", "$$first", 1)), -1));
        BsonValue similar = changed is null ? Missing : If($"$$entry.{MergePlan.MayBeChanged}", changed.Match, Missing);
        var searched = Let(
            new("first", Call("$indexOfArray", "$$keys", key)),
            If(Call("$gte", "$$first", 0), If(isOnly, At("$$items", "$$first"), Missing), similar));
        var here = At("$$items", "$$index");
        var match = If($"$$entry.{MergePlan.IsRepeated}", If("$$unmoved", here, Missing), If(isInPlace, here, searched));
        return Let(new("entry", At("$$entries", "$$index")), If(Is("missing", key), Missing, match));
    }

    private BsonDocument OfDictionaries(List<DictionaryPart> dictionaries, int depth, string plan, string stored)
    {
        var pairs = If(Is("object", stored), Call("$objectToArray", stored), new BsonArray());
        var match = Let(
            new("first", Call("$indexOfArray", "$$keys", $"$$entry.{MergePlan.Key}")),
            If(Call("$gte", "$$first", 0), At("$$items", "$$first"), Missing));
        var value = Let(new("match", match), OfEntries(dictionaries.SelectMany(dictionary => dictionary.Inner.Values), depth));
        var entries = Map(plan, "entry", new BsonDocument { ["k"] = $"$$entry.{MergePlan.Key}", ["v"] = value });
        return Let(
            new() { ["keys"] = Map(pairs, "pair", "$$pair.k"), ["items"] = Map(pairs, "pair", "$$pair.v") },
            new BsonDocument("$arrayToObject", entries));
    }

    private BsonValue OfEntries(IEnumerable<Part?> parts, int depth)
    {
        var (plan, value) = ($"$$entry.{MergePlan.Plan}", $"$$entry.{MergePlan.Value}");
        var merged = parts.OfType<Part>().Where(part => plans.IsMerged(part, depth + 1)).ToList();
        return merged.Count == 0 ? value : If(plan, Of(merged, depth + 1, plan, "$$match"), value);
    }
}
