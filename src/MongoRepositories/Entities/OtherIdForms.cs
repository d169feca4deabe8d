using MongoDB.Bson;

namespace MongoRepositories.Entities;

/// <summary>
/// The ids that were read in another form than they are written in, found by value, so that a copy of an entity finds its document
/// too. They may come from any database, so a write must check which of them is stored.
/// </summary>
internal sealed class OtherIdForms
{
    /// <summary>Beyond so many, the oldest is forgotten once the entity that was read with it has been collected.</summary>
    public const int AlwaysKept = 100_000;

    private readonly Lock _lock = new();
    private readonly Dictionary<BsonValue, Form[]> _byWritten = [];
    private readonly Queue<Form> _oldestFirst = [];
    private volatile bool _hasAny;

    public BsonValue[] Of(BsonValue written)
    {
        if (!_hasAny)
        {
            return [];
        }

        lock (_lock)
        {
            return Array.ConvertAll(_byWritten.GetValueOrDefault(written, []), form => form.Stored);
        }
    }

    public void Add(BsonValue written, BsonValue stored, object entity)
    {
        lock (_lock)
        {
            var forms = _byWritten.GetValueOrDefault(written, []);
            if (Array.Find(forms, form => form.Stored.Equals(stored)) is { } known)
            {
                known.Entity.SetTarget(entity);
                return;
            }

            var added = new Form(written, stored, new(entity));
            _byWritten[written] = [.. forms, added];
            _oldestFirst.Enqueue(added);
            _hasAny = true;

            // Two for each that is added, so that the table shrinks again after a large read.
            ForgetOldest();
            ForgetOldest();
        }
    }

    private void ForgetOldest()
    {
        if (_oldestFirst.Count <= AlwaysKept)
        {
            return;
        }

        var oldest = _oldestFirst.Dequeue();
        if (oldest.Entity.TryGetTarget(out _))
        {
            _oldestFirst.Enqueue(oldest);
        }
        else if (_byWritten.Remove(oldest.Written, out var forms) && forms.Length > 1)
        {
            _byWritten[oldest.Written] = Array.FindAll(forms, form => form != oldest);
        }
    }

    private sealed record Form(BsonValue Written, BsonValue Stored, WeakReference<object> Entity);
}
