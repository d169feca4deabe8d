using System.Collections.Concurrent;
using System.Linq.Expressions;
using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.Mapping;

namespace MongoRepositories.Execution;

/// <summary>Finds the services that subscribe to a type, to its bases or to its interfaces, through one generic interface.</summary>
/// <param name="service">The open generic interface.</param>
/// <param name="adapter">The open generic class that presents one of them as <typeparamref name="TBoxed"/>.</param>
/// <param name="registered">Tells which are worth asking for; without it, all are.</param>
internal sealed class Subscribers<TBoxed>(Type service, Type adapter, IServiceProviderIsService? registered)
{
    private readonly ConcurrentDictionary<Type, Source[]> _sources = [];
    private readonly ConcurrentDictionary<DocumentModel, bool> _any = [];

    public bool AnyFor(DocumentModel document) => _any.GetOrAdd(
        document, static (document, self) => document.Family.Models.Any(model => self.SourcesOf(model.Type).Length > 0), this);

    public IReadOnlyList<TBoxed> Resolve(Type subject, IServiceProvider services)
    {
        List<TBoxed>? found = null;
        HashSet<Type>? generic = null;
        foreach (var source in SourcesOf(subject))
        {
            foreach (var subscriber in (IEnumerable<object>?)services.GetService(source.Services) ?? [])
            {
                // An open generic registration answers for the type and for each of its bases, but is one subscriber.
                if (!subscriber.GetType().GenericTypeArguments.SequenceEqual([source.Subject])
                    || (generic ??= []).Add(subscriber.GetType().GetGenericTypeDefinition()))
                {
                    (found ??= []).Add(source.Adapt(subscriber));
                }
            }
        }

        return found ?? (IReadOnlyList<TBoxed>)[];
    }

    private Source[] SourcesOf(Type subject) => _sources.TryGetValue(subject, out var sources) ? sources : _sources[subject] = Find(subject);

    private Source[] Find(Type subject) =>
    [
        .. Reflect.Lineage(subject).Concat(subject.GetInterfaces()).Append(typeof(object)).Distinct()
            .Where(type => registered?.IsService(service.MakeGenericType(type)) != false)
            .Select(type => new Source(type, typeof(IEnumerable<>).MakeGenericType(service.MakeGenericType(type)), Adapter(type))),
    ];

    private Func<object, TBoxed> Adapter(Type subject)
    {
        var subscriber = Expression.Parameter(typeof(object));
        var adapted = Expression.New(adapter.MakeGenericType(subject).GetConstructors()[0], Expression.Convert(subscriber, service.MakeGenericType(subject)));
        return Expression.Lambda<Func<object, TBoxed>>(adapted, subscriber).Compile();
    }

    private sealed record Source(Type Subject, Type Services, Func<object, TBoxed> Adapt);
}
