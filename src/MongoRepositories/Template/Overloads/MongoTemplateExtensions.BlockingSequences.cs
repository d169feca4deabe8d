using System.Linq.Expressions;

namespace MongoRepositories;

public static partial class MongoTemplateExtensions
{
    /// <inheritdoc cref="IMongoTemplate.AdvanceSequenceAsync"/>
    public static long AdvanceSequence<T>(this IMongoTemplate template, Expression<Func<T, object?>> member, long atLeast = 0)
        where T : class => Blocking.Run(() => template.AdvanceSequenceAsync(member, atLeast));
}
