using MongoDB.Bson;
using MongoRepositories.Mapping;

namespace MongoRepositories.Writing;

/// <summary>
/// Deletes many versioned entities with two commands. The answer to a bulk delete gives only a total, so a read first tells which
/// versions are stale. Each delete still checks its version.
/// </summary>
internal sealed class VersionedDeletes(EntityStore store, List<(BsonValue Id, VersionCheck Check)> entities)
{
    /// <summary>Fewer cost little more one at a time, which tells exactly how far a failed call got.</summary>
    public const int FewestEntities = 5;

    /// <summary>Of each entity.</summary>
    public WriteState[] States { get; } = new WriteState[entities.Count];

    public DataAccessException? Failure { get; private set; }

    /// <summary>False, with nothing deleted, if the server takes ids for equal that differ here, as a collation makes it.</summary>
    public async ValueTask<bool> TryDeleteAsync()
    {
        try
        {
            var forms = entities.ConvertAll(entity => store.Entity.IdForms(entity.Id));
            var documents = await ReadVersionsAsync(forms.SelectMany(ids => ids)).ConfigureAwait(false);
            if (documents.Keys.Except(forms.SelectMany(ids => ids).Select(IdValues.Comparable)).Any())
            {
                return false;
            }

            List<(int Index, BsonValue Id)> current = [];
            for (var index = 0; index < entities.Count; index++)
            {
                var own = forms[index].Select(id => documents.GetValueOrDefault(IdValues.Comparable(id))).OfType<BsonDocument>();
                if (own.FirstOrDefault(document => Versions.Holds(entities[index].Check, document)) is { } match)
                {
                    current.Add((index, match[ElementNames.Id]));
                }
            }

            await DeleteAsync(current).ConfigureAwait(false);
        }
        catch (DataAccessException error)
        {
            Failure = error;
        }

        Failure ??= FirstConflict();
        return true;
    }

    private async ValueTask<Dictionary<BsonValue, BsonDocument>> ReadVersionsAsync(IEnumerable<BsonValue> ids)
    {
        var fields = FieldSets.Only([.. entities.Select(entity => entity.Check.Member.ElementName).Distinct(), ElementNames.Id]);
        Dictionary<BsonValue, BsonDocument> documents = [];
        foreach (var chunk in IdChunks.Split(ids))
        {
            // Room for one more than there can be, so that the first batch is the last.
            var query = Query.Exactly(Conditions.In(ElementNames.Id, chunk)).OnPrimary();
            query = query with { Projection = fields, Options = query.Options with { BatchSize = chunk.Count + 1 } };
            foreach (var document in await store.ReadAsync(query).ConfigureAwait(false))
            {
                documents[IdValues.Comparable(document[ElementNames.Id])] = document;
            }
        }

        return documents;
    }

    private async ValueTask DeleteAsync(List<(int Index, BsonValue Id)> current)
    {
        if (current.Count == 0)
        {
            return;
        }

        var deletes = current.ConvertAll<WriteIntent>(one =>
            new DeleteIntent(Query.Exactly(Conditions.Id(one.Id))) { Version = entities[one.Index].Check });
        var outcome = await store.SendAsync(deletes, new() { IsOrdered = true }).ConfigureAwait(false);
        var deleted = outcome.Result?.DeletedCount ?? 0;
        var hasMisses = deleted < outcome.States.Count(WriteState.Written);
        foreach (var (one, state) in current.Zip(outcome.States))
        {
            States[one.Index] = state == WriteState.Written && hasMisses ? WriteState.Unknown : state;
        }

        Failure = outcome.Failure;
        if (hasMisses && Failure is null)
        {
            await SortOutMissesAsync(current, deleted).ConfigureAwait(false);
        }
    }

    // Another writer came between the read and the delete. If it deleted some too, nothing tells which of those that are gone.
    private async ValueTask SortOutMissesAsync(List<(int Index, BsonValue Id)> sent, long deleted)
    {
        var left = await ReadVersionsAsync(sent.Select(one => one.Id)).ConfigureAwait(false);
        var gone = sent.Where(one => !left.ContainsKey(IdValues.Comparable(one.Id))).Select(one => one.Index).ToHashSet();
        var hasRecreated = gone.Count < deleted;
        var ofGone = deleted == 0 ? WriteState.NotWritten : gone.Count == deleted ? WriteState.Written : WriteState.Unknown;
        var ofLeft = hasRecreated ? WriteState.Unknown : WriteState.NotWritten;
        sent.ForEach(one => States[one.Index] = gone.Contains(one.Index) ? ofGone : ofLeft);
    }

    private OptimisticLockingException? FirstConflict()
    {
        var index = Array.IndexOf(States, WriteState.NotWritten);
        index = index < 0 ? Array.IndexOf(States, WriteState.Unknown) : index;
        return index < 0 ? null : Versions.Conflict(entities[index].Check, store);
    }
}
