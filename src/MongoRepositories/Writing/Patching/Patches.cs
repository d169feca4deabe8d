using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Changes the members of an entity that a DTO or JSON has a value for. A version among them is the one that the document must have.
/// </summary>
internal static class Patches
{
    public static async ValueTask<T?> PatchAsync<T>(this EntityStore store, object? id, object changes)
    {
        var (entity, fields) = (store.Entity, PatchFields.Of(changes, store.Entity.Document));
        if (Take(fields, entity.Id) is { } given && !entity.Id!.Codec.IsUnsetId(entity.Id.Codec.FromBsonValue(given))
            && !given.Equals(entity.StoredId(id)))
        {
            throw new ArgumentException(
                $"The changes hold another id than the one to patch, and the id of a {entity.Type.Display()} cannot change.",
                nameof(changes));
        }

        // A DTO that was read earlier carries the stamps of that time, and they are not the caller's to set.
        var stamps = entity.FamilyStamps;
        Array.ForEach([.. stamps.Created, .. stamps.Modified], member => Take(fields, member));
        var hasVersion = VersionCondition(entity, Take(fields, stamps.Version), (changes as MergePatch)?.ExpectedVersions);
        var incomplete = fields.FindAll(field => field.IfMissing is not null);
        var condition = BsonFilter.And([hasVersion, .. incomplete.Select(PatchUpdate.HasObject)]);
        var withId = store.WithId(id).OnPrimary();
        var patched = fields.Count == 0
            ? await store.FindFirstAsync<T>(withId.And(condition)).ConfigureAwait(false)
            : await store.UpdateByIdAsync<T>(id, UpdateOf(fields, changes), condition: condition).ConfigureAwait(false);
        if (patched is not null || condition.ElementCount == 0 || !await store.ExistsAsync(withId).ConfigureAwait(false))
        {
            return patched;
        }

        foreach (var field in incomplete)
        {
            var lacksObject = withId.And(hasVersion).And(BsonFilter.Not(PatchUpdate.HasObject(field)));
            if (await store.ExistsAsync(lacksObject).ConfigureAwait(false))
            {
                throw field.IfMissing!;
            }
        }

        throw hasVersion is null ? incomplete[0].IfMissing! : Versions.Conflict(new(entity, id, stamps.Version!, Expected: null), store);
    }

    private static BsonValue UpdateOf(List<PatchField> fields, object changes)
    {
        var update = PatchUpdate.Of(fields);
        var isOverLimit = changes is MergePatch && BsonSize.Of(update, Limits.QueryDepth) is BsonSize.TooDeep or > Limits.PatchBytes;
        return isOverLimit ? throw new InvalidPatchException(InvalidPatchException.Root, "is too large, or nested too deeply") : update;
    }

    private static BsonDocument? VersionCondition(EntityModel entity, BsonValue? given, List<object?>? expected)
    {
        if (given is null && expected is null)
        {
            return null;
        }

        if (entity.FamilyStamps.Version is not { } version || expected?.TrueForAll(one => Arguments.Fits(version.Codec, one)) == false)
        {
            throw new ArgumentException(
                $"The patch expects a version, but {entity.Type.Display()} has no [Version] member of that type. Pass values of one.");
        }

        var isOneOfExpected = expected switch
        {
            null => null,
            [] => Conditions.In(version.ElementName, []),
            _ => BsonFilter.Or([.. expected.Select(one => Has(Arguments.ToBson(version.Codec, one)))]),
        };
        return BsonFilter.And([given is null ? null : Has(given), isOneOfExpected]);

        BsonDocument Has(BsonValue value) => Versions.Condition(new(entity, Id: null, version, value));
    }

    private static BsonValue? Take(List<PatchField> fields, MemberModel? member)
    {
        var value = fields.FindLast(IsMember)?.Value;
        fields.RemoveAll(IsMember);
        return value;

        bool IsMember(PatchField field) => field.Steps is [var name] && name == member?.ElementName;
    }
}
