using System.Reflection;
using MongoRepositories.Errors;
using MongoRepositories.Mapping;

namespace MongoRepositories.Repositories;

/// <summary>An interface of a repository, and the user's class that answers it.</summary>
internal sealed record Fragment(Type Interface, Component Component, bool IsScanned = false);

/// <summary>The user's code that a registration adds to its repositories.</summary>
internal sealed class Customizations
{
    public Type? BaseRepository { get; set; }

    public List<(Type Interface, Type Implementation)> Fragments { get; } = [];

    public List<Component> Interceptors { get; } = [];

    /// <summary>Where fragments are looked for.</summary>
    public HashSet<Assembly> Scanned { get; } = [];

    /// <summary>The <see cref="IRepository{T, TId}"/> that each plain interface was added as, in place of extending it.</summary>
    public Dictionary<Type, Type> Markers { get; } = [];

    // A class that is a whole repository is a base class or a test's fake.
    private ILookup<Type, Type> ScannedClasses => field ??= Scanned.SelectMany(Reflect.TypesOf)
        .Where(type => type is { IsClass: true, IsAbstract: false } && !IsRepository(type))
        .SelectMany(type => type.GetInterfaces().Select(Definition).Distinct(), (type, face) => (face, type))
        .ToLookup(pair => pair.face, pair => pair.type);

    /// <summary>The <see cref="IRepository{T, TId}"/> that names an interface's entity and id; null if there is none.</summary>
    public Type? MarkerOf(Type repository) => CollectionTypes.ArgumentsOf(repository, typeof(IRepository<,>)) is { } arguments
        ? typeof(IRepository<,>).MakeGenericType(arguments)
        : Markers.GetValueOrDefault(repository);

    public bool IsRepository(Type type) => RepositoryDefinition.IsRepository(type) || Markers.Keys.Any(type.IsAssignableTo);

    public Type BaseOf(Type repository, Type defaultBase, List<string> problems)
    {
        if (BaseRepository is null)
        {
            return defaultBase;
        }

        if (Generics.Close(BaseRepository, defaultBase) is { } closed && closed.IsAssignableTo(defaultBase))
        {
            return closed;
        }

        problems.Add($"{repository.Display()}: the base repository {BaseRepository.Display()} cannot be a {defaultBase.Display()}. "
            + "It serves every repository, so it must derive from SimpleMongoRepository<T, TId> with no constraint that an entity breaks.");
        return defaultBase;
    }

    /// <summary>Those added by hand, in that order, then those that scanning finds for the other interfaces.</summary>
    public List<Fragment> FragmentsOf(Type repository, Type context, List<string> problems)
    {
        var faces = Reflect.Lineage(repository).Where(face => face.Assembly != typeof(Customizations).Assembly).ToList();
        List<Fragment> found = [];
        foreach (var (declared, implementation) in Fragments)
        {
            foreach (var face in faces.Where(face => face == declared || Definition(face) == declared))
            {
                if (Closed(implementation, face) is { } closed)
                {
                    found.Add(new(face, new Component(closed)));
                }
                else
                {
                    problems.Add($"{repository.Display()}: the fragment {implementation.Display()} cannot be a {face.Display()}. "
                        + "Make it implement that, with type parameters that the interface or a RepositoryContext<T, TId> settles.");
                }
            }
        }

        // The interface that extends another goes first, so that one class answers for both.
        foreach (var face in faces.Where(face => !IsRepository(face) && !Reflect.IsFramework(face))
            .Where(face => face.GetMethods().Length > 0)
            .OrderByDescending(face => face.GetInterfaces().Length))
        {
            var classes = found.Exists(fragment => fragment.Interface.IsAssignableTo(face))
                ? []
                : ScannedClasses[Definition(face)].Select(type => Closed(type, face)).OfType<Type>()
                    .Where(type => !Decorates(type, face))
                    .ToList();
            if (classes.Count > 1)
            {
                problems.Add($"{repository.Display()}: {string.Join(" and ", classes.Select(Wording.Display))} "
                    + $"each implement {face.Display()}. Choose one with AddFragment.");
            }

            found.AddRange(classes.Take(1).Select(type => new Fragment(face, new Component(type), IsScanned: true)));
        }

        return found;

        Type? Closed(Type implementation, Type face) =>
            Generics.Close(implementation, face, context) is { } closed && closed.IsAssignableTo(face) ? closed : null;
    }

    // Such a class wraps the repository. As its fragment, it would call itself until the stack overflows.
    private static bool Decorates(Type type, Type face) => Component.ParametersOf(type).Contains(face);

    private static Type Definition(Type type) => type.IsGenericType ? type.GetGenericTypeDefinition() : type;
}
