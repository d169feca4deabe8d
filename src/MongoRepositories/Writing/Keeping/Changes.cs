using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>The differences between a tracked entity and its snapshot.</summary>
internal sealed class Changes
{
    // A longer text is not repeated in the filter just to recognise its item.
    private const int LongestGuardText = 64;

    private readonly BsonDocument _set = [];
    private readonly List<string> _removed = [];
    private readonly List<BsonDocument> _guards = [];
    private readonly ObjectPart _before, _after;
    private readonly BsonDocument? _stored;

    /// <param name="before">How the entity would have been written when it was loaded or last saved.</param>
    /// <param name="after">How it is written now.</param>
    /// <param name="stored">The document as it was loaded; null after a save.</param>
    public Changes(ObjectPart before, ObjectPart after, BsonDocument? stored)
    {
        (_before, _after, _stored) = (before, after, stored);
        HasPaths = CompareObjects(before, after, stored, prefix: "");
        if (!HasPaths)
        {
            _guards.Clear();
        }

        GuardMoves(before, after, stored, prefix: "");
    }

    /// <summary>Whether update operators can say every change.</summary>
    private bool HasPaths { get; }

    /// <summary>
    /// What must still hold for <see cref="Update"/>: objects are there, list items are in their places, and a value that is only moved
    /// from its former name is the one that was loaded.
    /// </summary>
    public BsonDocument Guard => BsonFilter.And([.. _guards]);

    public BsonValue Update => HasPaths
        ? Merges.Operators(_set, _removed, [], _after.Written[ElementNames.Id])
        : Merges.Stages(Changed(_before, _after, _stored), isCreation: null);

    /// <summary>A merge of the changed members, which holds whatever another writer has done to the document.</summary>
    public BsonValue UnguardedUpdate => Merges.Stages(Changed(_before, _after, stored: null), isCreation: null);

    // BSON's own equality takes 1 for 1.0, and a changed type is a change.
    private static bool AreSame(BsonValue? one, BsonValue? other) => (one, other) switch
    {
        (BsonDocument first, BsonDocument second) => first.ElementCount == second.ElementCount
            && first.Zip(second).All(pair => pair.First.Name == pair.Second.Name && AreSame(pair.First.Value, pair.Second.Value)),
        (BsonArray first, BsonArray second) =>
            first.Count == second.Count && first.Zip(second).All(pair => AreSame(pair.First, pair.Second)),
        (BsonDecimal128 first, BsonDecimal128 second) => first.ToString() == second.ToString(),
        _ => one?.BsonType == other?.BsonType && Equals(one, other),
    };

    private static BsonValue? In(BsonValue? document, string name) => (document as BsonDocument)?.GetValue(name, null);

    // Equal values can still differ in what their items were loaded with, or be stored under a former name.
    private static bool IsSettled(Part? before, Part? after, BsonValue? stored) => (before, after) switch
    {
        (ObjectPart old, ObjectPart now) => Equals(old.Origin, now.Origin) && !FormerNamesIn(stored, now).Any()
            && now.Inner.All(inner => IsSettled(old.Inner.GetValueOrDefault(inner.Key), inner.Value, In(stored, inner.Key))),
        (ListPart old, ListPart now) => old.Parts.Zip(now.Parts).Index().All(pair =>
            IsSettled(pair.Item.First, pair.Item.Second, (stored as BsonArray)?.ElementAtOrDefault(pair.Index))),
        (DictionaryPart old, DictionaryPart now) =>
            now.Inner.All(inner => IsSettled(old.Inner.GetValueOrDefault(inner.Key), inner.Value, In(stored, inner.Key))),
        _ => true,
    };

    private static IEnumerable<MemberModel> FormerNamesIn(BsonValue? stored, ObjectPart part) =>
        part.Model.Saving.Written.Where(member => member.FormerNames.Any(name => In(stored, name) is not null));

    private static List<string> ChangedNames(ObjectPart before, ObjectPart after, BsonValue? stored)
    {
        var changed = after.Written.Names.Union(after.Removed).Where(name => !after.IsManaged(name)
            && !(AreSame(In(before.Written, name), In(after.Written, name))
                && IsSettled(before.Inner.GetValueOrDefault(name), after.Inner.GetValueOrDefault(name), In(stored, name))));
        var names = changed.ToList();

        // A former element that an older release has written since would come back in place of a removed value.
        var renamed = after.Model.Saving.Written.Where(member => names.Contains(member.ElementName)).Union(FormerNamesIn(stored, after));
        return [.. names.Union(renamed.SelectMany(member => member.StoredNames))];
    }

    private static ObjectPart Changed(ObjectPart before, ObjectPart after, BsonValue? stored)
    {
        var names = ChangedNames(before, after, stored);
        var inner = after.Inner.Where(one => names.Contains(one.Key)).ToDictionary(one => one.Key, one =>
            (before.Inner.GetValueOrDefault(one.Key), one.Value) is (ObjectPart old, ObjectPart now) && old.Model == now.Model
                // The whole object stands in if another writer has removed it.
                ? Changed(old, now, In(stored, one.Key)) with { Origin = now.WithLoaded(null).AsBsonDocument }
                : one.Value);
        return after with
        {
            Written = new(after.Written.Where(element => names.Contains(element.Name) || element.Name == after.Model.Marker.Element)),
            Inner = inner,
            Removed = [.. after.Removed.Intersect(names)],
        };
    }

    private bool CompareObjects(ObjectPart before, ObjectPart after, BsonValue? stored, string prefix)
    {
        var moved = FormerNamesIn(stored, after).Select(member => member.ElementName).ToList();
        foreach (var name in ChangedNames(before, after, stored).Where(name => prefix + name != ElementNames.Id))
        {
            var (old, now) = (moved.Contains(name) ? null : In(before.Written, name), In(after.Written, name));
            var parts = (before.Inner.GetValueOrDefault(name), after.Inner.GetValueOrDefault(name));
            var codec = Array.Find(after.Model.Saving.Written, member => member.ElementName == name)?.Codec;
            if (!StoredNames.IsPathStep(name) || !Compare(prefix + name, codec, old, now, parts, In(stored, name)))
            {
                return false;
            }
        }

        return true;
    }

    private bool Compare(string path, Codec? codec, BsonValue? old, BsonValue? now, (Part? Before, Part? After) parts, BsonValue? stored)
    {
        switch (old, now, parts)
        {
            case (_, null, _):
                _removed.Add(path);
                return true;
            case (not null, _, (ObjectPart before, ObjectPart after)):
                GuardType(path, "object");
                return before.Model == after.Model && CompareObjects(before, after, stored, path + ".");
            case (BsonArray before, BsonArray after, _) when before.Count == after.Count && parts is (ListPart first, ListPart second):
                return CompareItems(path, first, second, stored as BsonArray);
            case (BsonArray before, BsonArray after, (null, null)) when OnlyChangedIndex(before, after) is { } index:
                GuardValue($"{path}.{index}", before[index], after[index]);
                _set[$"{path}.{index}"] = after[index];
                return true;
            case (BsonDocument before, BsonDocument after, _)
                when codec?.Kind == Grammar.ValueKind.Dictionary && before.Names.Concat(after.Names).All(StoredNames.IsPathStep):
                GuardType(path, "object");
                return before.Names.Union(after.Names).All(key =>
                {
                    var inner = (EntryOf(parts.Before, key), EntryOf(parts.After, key));
                    return (AreSame(In(before, key), In(after, key)) && IsSettled(inner.Item1, inner.Item2, In(stored, key)))
                        || Compare($"{path}.{key}", codec.Item, In(before, key), In(after, key), inner, In(stored, key));
                });
            default:
                _set[path] = now;
                return parts.After is null;
        }

        static Part? EntryOf(Part? dictionary, string key) => (dictionary as DictionaryPart)?.Inner.GetValueOrDefault(key);
    }

    private static int? OnlyChangedIndex(BsonArray before, BsonArray after) =>
        before.Count == after.Count
        && Enumerable.Range(0, after.Count).Where(index => !AreSame(before[index], after[index])).ToList() is [var only]
        && IsPlain(before[only]) && IsPlain(after[only])
            ? only
            : null;

    private static bool IsPlain(BsonValue value) => value is not (
        BsonDocument or BsonArray or BsonBinaryData or BsonRegularExpression or BsonString { Value.Length: > LongestGuardText });

    // An item is changed in its place only if it is known to be the item that was there.
    private bool CompareItems(string path, ListPart before, ListPart after, BsonArray? stored)
    {
        var changed = Enumerable.Range(0, after.Parts.Length).Where(index => !AreSame(before.Written[index], after.Written[index])
            || !IsSettled(before.Parts[index], after.Parts[index], stored?.ElementAtOrDefault(index))).ToList();
        foreach (var index in changed)
        {
            if ((before.Parts[index], after.Parts[index]) is not (ObjectPart old, ObjectPart now) || old.Model != now.Model)
            {
                return false;
            }

            var (id, item) = (ItemKeys.IdOf(old), stored?.ElementAtOrDefault(index));
            var isSameItem = id is not null ? id.Equals(ItemKeys.IdOf(now))
                : Equals(old.Origin, now.Origin) && (old.Origin is not null || changed.Count == 1);
            if (!isSameItem || !CompareObjects(old, now, item, $"{path}.{index}."))
            {
                return false;
            }

            GuardType($"{path}.{index}", "object");
            var marks = old.Model.Saving.Written.Where(member => id is null || member.IsId).Select(member => member.ElementName);
            foreach (var name in marks)
            {
                if (In(item ?? old.Written, name) is { } value && (id is not null || IsPlain(value)))
                {
                    GuardValue($"{path}.{index}.{name}", value, In(now.Written, name) ?? BsonNull.Value);
                }
            }
        }

        return true;
    }

    private void GuardMoves(Part? before, Part? after, BsonValue? stored, string prefix)
    {
        IEnumerable<(string Step, Part? Before, Part? After, BsonValue? Stored)> inner = (before, after, stored) switch
        {
            (ObjectPart old, ObjectPart now, BsonDocument) => Named(old.Inner, now.Inner),
            (DictionaryPart old, DictionaryPart now, BsonDocument) => Named(old.Inner, now.Inner),
            (ListPart old, ListPart now, BsonArray items) when HasPaths =>
                old.Parts.Zip(now.Parts, items).Select((item, index) => ($"{index}", item.First, item.Second, (BsonValue?)item.Third)),
            _ => [],
        };
        foreach (var one in inner.Where(one => StoredNames.IsPathStep(one.Step)))
        {
            GuardMoves(one.Before, one.After, one.Stored, $"{prefix}{one.Step}.");
        }

        if (after is ObjectPart saved)
        {
            var names = FormerNamesIn(stored, saved).SelectMany(member => member.StoredNames).Where(StoredNames.IsPathStep);
            _guards.AddRange(names.Select(name => In(stored, name) is { } value
                ? new BsonDocument(prefix + name, BsonFilter.EqualTo(value))
                : Conditions.Test(prefix + name, "$exists", false)));
        }

        IEnumerable<(string, Part?, Part?, BsonValue?)> Named(Dictionary<string, Part> old, Dictionary<string, Part> now) =>
            now.Select(one => (one.Key, old.GetValueOrDefault(one.Key), (Part?)one.Value, In(stored, one.Key)));
    }

    private void GuardType(string path, string type) => _guards.Add(Conditions.Test(path, "$type", type));

    // The new value passes too, so that sending the same changes again is harmless.
    private void GuardValue(string path, BsonValue old, BsonValue now) =>
        _guards.Add(old.Equals(now) ? new(path, BsonFilter.EqualTo(old)) : Conditions.In(path, [old, now]));
}
