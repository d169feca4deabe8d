using MongoRepositories.Errors;

namespace MongoRepositories.Sequences;

/// <summary>Moves a sequence past the numbers that are stored.</summary>
internal static class SequenceStart
{
    public static async ValueTask<long> AdvanceSequenceAsync(this EntityStore store, string member, long atLeast)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(atLeast);
        if (store.Entity.Document.Member(member) is not { Sequence: not null } numbered)
        {
            throw new ArgumentException(
                $"{store.Entity.Type.Display()}.{member} has no sequence to advance. Name a member that is marked [Sequence].",
                nameof(member));
        }

        var highest = Math.Max(atLeast, await store.FindHighestUnrestrictedAsync(numbered.ElementName).ConfigureAwait(false));
        if (numbered.Codec.Wrapper is { } wrapper)
        {
            // Documents from before UnwrapSingleValueTypes() hold the number one level down.
            var nested = $"{numbered.ElementName}.{wrapper.Nested.Element}";
            highest = Math.Max(highest, await store.FindHighestUnrestrictedAsync(nested).ConfigureAwait(false));
        }

        var name = SequenceName.Of(numbered, store.CollectionName);
        return await new Counters(store.Call.Runner).RaiseAsync(name, highest).ConfigureAwait(false);
    }
}
