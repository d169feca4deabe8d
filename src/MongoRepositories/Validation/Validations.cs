using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Validating;

/// <summary>What <c>UseValidation()</c> adds to the writes of a store.</summary>
internal static class Validations
{
    public static bool Validates(this EntityStore store) => store.Call.Mapping.Validates && !store.Entity.Document.IsRaw;

    /// <summary>Shows entities to the <c>BeforeConvert</c> listeners, then checks and gives what those have made of them.</summary>
    /// <param name="store">The store.</param>
    /// <param name="entities">The items of a call. Null stands for a request that writes no entity.</param>
    /// <param name="isBatch">Whether failures have an index.</param>
    public static async ValueTask<object?[]> ValidateAsync(this EntityStore store, IEnumerable<object?> entities, bool isBatch)
    {
        var items = entities.ToArray();
        for (var index = 0; index < items.Length && store.HasListeners; index++)
        {
            items[index] = items[index] is { } given ? await store.Call.Listeners.BeforeConvertAsync(given).ConfigureAwait(false) : null;
        }

        store.Check(walk =>
        {
            foreach (var (index, item) in items.Index().Where(one => one.Item is not null))
            {
                walk.CheckEntity(item!, isBatch ? index : null);
            }
        });
        return items;
    }

    /// <summary>Checks the values that a patch stores, each by its element names. Null is an element that it removes.</summary>
    public static void ValidatePatch(this EntityStore store, object changes, IEnumerable<(string[] Elements, BsonValue? Value)> values) =>
        store.Check(walk =>
        {
            foreach (var (elements, stored) in values)
            {
                if (Follow(walk, store.Entity.Document.Codec, elements) is var (path, member, codec))
                {
                    walk.CheckPatched(path, member, codec, stored is null or BsonNull ? null : codec.FromBsonValue(stored), changes);
                }
            }
        });

    private static void Check(this EntityStore store, Action<ValidationWalk> check) => Blocking.Suspend(() =>
    {
        var walk = new ValidationWalk(store.Entity, store.Call.Services);
        check(walk);
        return walk;
    }).ThrowIfFailed();

    /// <summary>Null if the elements lead to nothing that has rules, such as a part of free-form JSON.</summary>
    private static PatchedValue? Follow(ValidationWalk walk, Codec codec, string[] elements)
    {
        List<PathStep> path = [];
        MemberRules? rules = null;
        foreach (var element in elements)
        {
            if (codec.NonNullable is IDictionaryCodec)
            {
                path.Add(new PathStep.Key(element));
                (codec, rules) = (codec.Item!, null);
                continue;
            }

            var candidates = MembersStoredAs(element, codec.Document);
            if (candidates is not [var (owner, member), ..])
            {
                return null;
            }

            // Where subtypes each declare the member, only the stored document could tell whose rules apply.
            path.Add(new PathStep.Member(owner, member.Name));
            rules = candidates.Count == 1 ? Array.Find(walk.RulesOf(owner).Members, one => one.Step.Name == member.Name) : null;
            codec = member.Codec;
        }

        return rules is not null || MemberRules.MayHoldRules(codec) ? new(path, rules, codec) : null;
    }

    private static List<(Type Owner, MemberModel Member)> MembersStoredAs(string element, DocumentModel? document)
    {
        var found = (document?.Family.Models.Prepend(document) ?? [])
            .SelectMany(model => model.Members, (model, member) => (Owner: model.Type, Member: member))
            .Where(one => one.Member.ElementName == element)
            .DistinctBy(one => one.Member.Storage.DeclaringType)
            .ToList();
        return found.Count > 0 && found[0].Owner == document!.Type ? [found[0]] : found;
    }

    private sealed record PatchedValue(List<PathStep> Path, MemberRules? Member, Codec Codec);
}
