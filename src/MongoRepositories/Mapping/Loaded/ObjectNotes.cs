using System.Runtime.CompilerServices;

namespace MongoRepositories.Mapping;

/// <summary>
/// Notes on loaded objects of one class, which last as long as the objects. A copy that <c>with</c> made is recognised by its strings:
/// reading makes a new instance of each, and only what was derived from the object holds that very instance.
/// </summary>
internal sealed class ObjectNotes<TNote>(DocumentModel document)
    where TNote : class
{
    private readonly ConditionalWeakTable<object, TNote> _byObject = [];
    private readonly (MemberModel Member, ConditionalWeakTable<string, TNote?> Notes)[] _byText = document.Saving.IsCopiedByWith
        ? [.. document.Members.Where(member => member.Type == typeof(string))
            .Select(member => (member, new ConditionalWeakTable<string, TNote?>()))]
        : [];

    private volatile bool _hasNotes;

    public bool HasNotes => _hasNotes;

    public void Add(object owner, TNote note)
    {
        _hasNotes = true;
        if (!document.Type.IsValueType)
        {
            _byObject.AddOrUpdate(owner, note);
        }

        foreach (var (member, notes) in _byText)
        {
            // A string that two objects share, as from a converter's cache, tells nothing.
            if (member.Get(owner) is string { Length: > 0 } text && !notes.TryAdd(text, note))
            {
                notes.AddOrUpdate(text, null);
            }
        }
    }

    /// <summary>Gives a copy that the library has made the note of its original.</summary>
    public void PassOn(TNote note, object copy) => _byObject.AddOrUpdate(copy, note);

    /// <summary>The note on this very object.</summary>
    public TNote? Of(object owner) => _hasNotes && _byObject.TryGetValue(owner, out var note) ? note : null;

    /// <summary>The note on the object that at least half of its strings come from, and how many do.</summary>
    public (TNote? Note, int Shared) OfOriginal(object copy)
    {
        List<TNote> sources = [];
        var texts = 0;
        foreach (var (member, notes) in _hasNotes ? _byText : [])
        {
            if (member.Get(copy) is string { Length: > 0 } text)
            {
                texts++;
                var isLiteral = ReferenceEquals(string.IsInterned(text), text);
                if (!isLiteral && notes.TryGetValue(text, out var note) && note is not null)
                {
                    sources.Add(note);
                }
            }
        }

        var best = sources.GroupBy(note => note, (IEqualityComparer<TNote>)ReferenceEqualityComparer.Instance).MaxBy(same => same.Count());
        return best is not null && best.Count() * 2 >= texts ? (best.Key, best.Count()) : default;
    }
}
