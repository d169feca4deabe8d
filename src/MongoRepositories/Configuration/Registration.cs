using System.Collections.Concurrent;
using MongoRepositories.Mapping;
using MongoRepositories.Repositories;

namespace MongoRepositories.Configuration;

/// <summary>A registration that has been checked: its mapping and its repositories. Needs neither a server nor a container.</summary>
internal sealed class Registration
{
    private readonly ConcurrentDictionary<Type, RepositoryDefinition> _repositories = [];

    /// <param name="settings">The registration.</param>
    /// <param name="problems">What the caller found wrong with it, to be thrown with the rest.</param>
    public Registration(MongoRepositoriesBuilder settings, List<string> problems)
    {
        Settings = settings;
        Entities = new EntityModels(new MappingModel(settings.Mapping), [.. settings.Filters])
        {
            Values = settings.QueryValues,
            Declared = [.. settings.Repositories.Select(EntityOf).OfType<Type>()],
        };
        problems.AddRange(settings.Problems);
        problems.AddRange(settings.Migrations.Problems);
        foreach (var type in settings.Mapping.Annotations.MappedTypes.Where(type => !type.IsAbstract))
        {
            problems.AddRange(ModelGraph.ProblemsOf(Entities.Mapping.CodecFor(type)));
            if (settings.Mapping.Annotations.Of(type).OfType<DocumentAttribute>().Any())
            {
                Register(type, problems);
            }
        }

        foreach (var repository in settings.Repositories.Distinct())
        {
            Define(repository, problems);
        }

        RepositoryDefinitionException.ThrowIfAny(problems);
    }

    public MongoRepositoriesBuilder Settings { get; }

    public EntityModels Entities { get; }

    public IEnumerable<RepositoryDefinition> Repositories => _repositories.Values;

    public void LogWarningsTo(IServiceProvider services) => Entities.Mapping.Warnings.LogTo(services);

    public RegistrationRuntime CreateRuntime(IServiceProvider services, HostSettings? host = null) =>
        new(Entities, (host ?? Settings.ReadHostSettings()).Logging, services) { Migrations = Settings.Migrations.Settings };

    /// <summary>The definition of an interface, which is checked now if it was not registered.</summary>
    public RepositoryDefinition Repository(Type type)
    {
        if (!_repositories.ContainsKey(type))
        {
            List<string> problems = [];
            Define(type, problems);
            RepositoryDefinitionException.ThrowIfAny(problems);
        }

        return _repositories[type];
    }

    private Type? EntityOf(Type repository) => Settings.Custom.MarkerOf(repository)?.GenericTypeArguments[0];

    private void Define(Type type, List<string> problems)
    {
        var before = problems.Count;
        if (RepositoryDefinition.Create(type, Entities, Settings.Custom, problems) is { } definition && problems.Count == before)
        {
            Register(definition.Entity.Type, problems);
            if (problems.Count == before)
            {
                _repositories.TryAdd(type, definition);
            }
        }
    }

    private void Register(Type entity, List<string> problems)
    {
        try
        {
            var model = Entities.Entity(entity);
            Entities.Collections.Claim(model.Document, problems);
            Entities.Registered.TryAdd(entity, model);
        }
        catch (RepositoryDefinitionException wrong)
        {
            problems.AddRange(wrong.Problems);
        }
    }
}
