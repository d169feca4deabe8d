using System.Collections.Concurrent;
using System.Linq.Expressions;
using Microsoft.Extensions.DependencyInjection;
using MongoRepositories.Mapping;

namespace MongoRepositories.Store;

/// <summary>Finds the services that subscribe to a type, to its bases or to its interfaces, through one generic interface.</summary>
/// <param name="service">The open generic interface.</param>
/// <param name="adapter">The open generic class that presents one of them as <typeparamref name="TBoxed"/>.</param>
/// <param name="registered">Tells which are worth asking for; without it, all are.</param>
internal sealed class Subscribers<TBoxed>(Type service, Type adapter, IServiceProviderIsService? registered)
{
    private readonly ConcurrentDictionary<Type, Source[]> _sources = [];
    private readonly ConcurrentDictionary<DocumentModel, bool> _any = [];
    private readonly ConcurrentDictionary<(Type Definition, Type Subject), int> _closings = [];

    // Only an open generic registration can answer for a private type.
    private readonly bool _mayBeOpen = registered?.IsService(service.MakeGenericType(typeof(Source))) != false;

    public bool AnyFor(DocumentModel document) => _any.GetOrAdd(
        document, static (document, self) => document.Family.Models.Any(model => self.SourcesOf(model.Type).Length > 0), this);

    public IReadOnlyList<TBoxed> Resolve(Type subject, IServiceProvider services)
    {
        var sources = SourcesOf(subject);
        if (sources.Length == 0)
        {
            return [];
        }

        List<Found> found = [];
        foreach (var source in sources)
        {
            found.AddRange(((IEnumerable<object>?)services.GetService(source.Services) ?? []).Select(one => new Found(source, one)));
        }

        if (_mayBeOpen)
        {
            DropRepeats(found, subject);
        }

        return found.ConvertAll(one => one.Source.Adapt(one.Subscriber));
    }

    // An open generic registration is one subscriber, but answers for the type and for each base that its constraints allow.
    // That is also what tells it from closed registrations of a generic class.
    private void DropRepeats(List<Found> found, Type subject)
    {
        foreach (var same in found.ToLookup(one => one.Definition).Where(same => same.Key is not null))
        {
            var answers = same.DistinctBy(one => one.Source).ToList();
            if (answers.Count > 1 && answers.Count == _closings.GetOrAdd((same.Key!, subject), CountClosings))
            {
                answers[1..].ForEach(repeat => found.Remove(repeat));
            }
        }
    }

    private int CountClosings((Type Definition, Type Subject) key) => SourcesOf(key.Subject).Count(source =>
    {
        try
        {
            _ = key.Definition.MakeGenericType(source.Subject);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    });

    private Source[] SourcesOf(Type subject) =>
        _sources.TryGetValue(subject, out var sources) ? sources : _sources[subject] = Find(subject);

    private Source[] Find(Type subject) =>
    [
        .. Reflect.Lineage(subject).Concat(subject.GetInterfaces()).Append(typeof(object)).Distinct()
            .Where(type => registered?.IsService(service.MakeGenericType(type)) != false)
            .Select(type => new Source(type, typeof(IEnumerable<>).MakeGenericType(service.MakeGenericType(type)), Adapter(type))),
    ];

    private Func<object, TBoxed> Adapter(Type subject)
    {
        var subscriber = Expression.Parameter(typeof(object));
        var typed = Expression.Convert(subscriber, service.MakeGenericType(subject));
        var adapted = Expression.New(adapter.MakeGenericType(subject).GetConstructors()[0], typed);
        return Expression.Lambda<Func<object, TBoxed>>(adapted, subscriber).Compile();
    }

    private sealed record Source(Type Subject, Type Services, Func<object, TBoxed> Adapt);

    private sealed class Found(Source source, object subscriber)
    {
        public Source Source => source;

        public object Subscriber => subscriber;

        /// <summary>Its class without the type argument, if an open generic registration could have made it.</summary>
        public Type? Definition => subscriber.GetType() is { GenericTypeArguments: [var only] } type && only == source.Subject
            ? type.GetGenericTypeDefinition()
            : null;
    }
}
