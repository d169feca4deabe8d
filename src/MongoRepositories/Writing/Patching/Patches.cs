using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Changes the members of an entity that a DTO or JSON has a value for. A version among them is the one that the document must have.
/// </summary>
internal static class Patches
{
    private const int MaxTrials = 20;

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
        fields.RemoveAll(field => Array.Exists(stamps.Numbered, member => ClearsNumber(field, member)));
        var hasVersion = VersionCondition(entity, Take(fields, stamps.Version), (changes as MergePatch)?.ExpectedVersions);
        if (store.Validates())
        {
            var stored = fields.Where(field => field.Action is PatchAction.Set or PatchAction.Remove);
            store.ValidatePatch(changes, stored.Select(field => (field.Steps, field.Value)));
        }

        var incomplete = fields.FindAll(field => field.IfMissing is not null);
        var condition = BsonFilter.And([hasVersion, .. incomplete.Select(PatchUpdate.HasObject)]);
        var withId = store.WithId(id).OnPrimary();
        var patched = fields.Count == 0
            ? await store.FindFirstAsync<T>(withId.And(condition)).ConfigureAwait(false)
            : await store.WriteAsync<T>(id, fields, UpdateOf(fields, changes), condition).ConfigureAwait(false);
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

    private static async ValueTask<T?> WriteAsync<T>(
        this EntityStore store, object? id, List<PatchField> fields, BsonValue update, BsonDocument condition)
    {
        var entity = store.Entity.Document;
        if (!PatchTrial.IsNeeded(entity, fields))
        {
            return await store.UpdateByIdAsync<T>(id, update, condition: condition).ConfigureAwait(false);
        }

        for (var trial = 1; ; trial++)
        {
            if (await store.ReadTargetAsync(id, condition).ConfigureAwait(false) is not { } stored)
            {
                return default;
            }

            PatchTrial.Check(entity, stored, fields);

            // A patch without a version never conflicts, so on a busy document the last trial has to do without the guard.
            var isLast = trial == MaxTrials;
            var asTried = isLast ? condition : BsonFilter.And(condition, PatchTrial.IsUnchanged(stored, update));
            var patched = await store.UpdateByIdAsync<T>(id, update, condition: asTried).ConfigureAwait(false);
            if (patched is not null || isLast)
            {
                return patched;
            }
        }
    }

    // An id may be stored in two forms. They are asked for in the order of the update, so that both meet the same document.
    private static async ValueTask<BsonDocument?> ReadTargetAsync(this EntityStore store, object? id, BsonDocument condition)
    {
        var storedId = await store.AsStoredAsync(store.Entity.StoredId(id)).ConfigureAwait(false);
        foreach (var form in store.Entity.IdForms(storedId))
        {
            var query = Query.Exactly(Conditions.Id(form)).And(condition).OnPrimary();
            if (await store.ReadAsync(query with { Limit = 1 }).ConfigureAwait(false) is [var document])
            {
                return document;
            }
        }

        return null;
    }

    // A DTO whose number nobody has set holds 0.
    private static bool ClearsNumber(PatchField field, MemberModel member) => field.Steps is [var name] && name == member.ElementName
        && (field.Action == PatchAction.Remove || (field.Value is { } value && MemberModel.IsNoNumber(value)));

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
