using MongoDB.Bson;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;
using MongoRepositories.Sequences;

namespace MongoRepositories.Writing;

/// <summary>Fills the unset <c>[Sequence]</c> members of a batch: with the number that the document has, or else with the next.</summary>
/// <param name="store">The store.</param>
/// <param name="stored">What is known of the documents.</param>
internal sealed class SaveNumbers(EntityStore store, StoredDocuments stored)
{
    public async ValueTask GiveAsync(List<PendingSave> saves)
    {
        var repeats = RepeatsAmong(saves);
        List<(PendingSave Save, MemberModel Member)> wanted = [];
        foreach (var save in saves.Except(repeats.Select(repeat => repeat.Save)))
        {
            var document = DocumentOf(save);
            RestoreNumbers(save, save.Unnumbered(), document);
            var missing = save.Unnumbered();
            wanted.AddRange(missing.Select(member => (save, member)));

            // A version check tells by itself that another writer has created the document.
            if (missing.Length > 0 && document is null && !save.IsNew && save.Model.Stamps.Version is null)
            {
                save.NumberedAsFirst = missing;
            }
        }

        var names = wanted.ConvertAll(one => SequenceName.Of(one.Member, store.CollectionName));
        var numbers = await new Counters(store.Call.Runner).TakeAsync(names).ConfigureAwait(false);
        foreach (var (index, (save, member)) in wanted.Index())
        {
            save.Number(member, ValueOf(member, numbers[index], names[index]));
        }

        foreach (var (save, earlier) in repeats)
        {
            save.NumberLike(earlier);
        }
    }

    /// <summary>Where another writer has created the document since the look-up, has the save keep that writer's numbers.</summary>
    public async ValueTask YieldToStoredAsync(List<PendingSave> saves)
    {
        var overtaken = saves.FindAll(save => save.NumberedAsFirst is not null);
        await stored.LookUpAsync(overtaken).ConfigureAwait(false);
        foreach (var save in overtaken.Where(save => DocumentOf(save) is not null))
        {
            RestoreNumbers(save, save.NumberedAsFirst!, DocumentOf(save));
            save.NumberedAsFirst = null;
            if (save.Kept is { } kept)
            {
                save.Keep(KeptSave.Of(store, save, stored.IdOf(save), replaces: !kept.IsMerged)!);
            }
        }
    }

    /// <summary>The saves that write the same document as an earlier one of the batch, each with the last such one.</summary>
    private static List<(PendingSave Save, PendingSave Earlier)> RepeatsAmong(List<PendingSave> saves)
    {
        List<(PendingSave, PendingSave)> repeats = [];
        Dictionary<object, PendingSave> byObject = new(ReferenceEqualityComparer.Instance), byId = [];
        foreach (var save in saves)
        {
            var (seen, key) = save.AwaitsId || save.Id is not { } id ? (byObject, save.Entity) : (byId, (object)id);
            if (seen.TryGetValue(key, out var earlier) && earlier.Model == save.Model)
            {
                repeats.Add((save, earlier));
            }

            seen[key] = save;
        }

        return repeats;
    }

    private static void RestoreNumbers(PendingSave save, MemberModel[] members, BsonDocument? document)
    {
        foreach (var member in members)
        {
            if (document?.GetValue(member.ElementName, null) is { } number && !MemberModel.IsNoNumber(number))
            {
                save.Number(member, member.Codec.FromBsonValue(number)!);
            }
        }
    }

    private static object ValueOf(MemberModel member, long number, SequenceName name)
    {
        Exception? cause = null;
        try
        {
            // Written again, as a converter's cast may wrap around.
            var value = member.Codec.FromBsonValue(number);
            if (member.Codec.ToBsonValue(value) is { IsNumeric: true } written && written.ToInt64() == number)
            {
                return value!;
            }
        }
        catch (MappingException error)
        {
            cause = error;
        }

        throw new InvalidOperationException(
            $"The sequence '{name}' has reached {number}, which {member.Storage.DeclaringType!.Display()}.{member.Name} cannot hold as "
            + $"{member.Type.Display()}. Nothing was written. Make it a long, or a type that takes any long.",
            cause);
    }

    private BsonDocument? DocumentOf(PendingSave save) => save.IsNew || stored.IsHidden(save) ? null : stored.Of(save);
}
