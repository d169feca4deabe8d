using System.Collections.Immutable;
using MongoDB.Driver;

namespace MongoRepositories.IntegrationTests.References;

public sealed record Dish(int Id, string? Name);

public sealed record Menu(int Id, [DBRef] List<Dish> Dishes);

public sealed record Department(int Id, string Name);

public sealed record Category(int Id, string? Name, [DocumentReference] Department? Department = null);

public sealed record Product(int Id, [DocumentReference] Category? Category)
{
    [DocumentReference]
    public List<Category> Shelves { get; init; } = [];
}

public sealed record Article(int Id, [DBRef] Category? Category);

public sealed record Line([DocumentReference] Dish Dish);

public sealed class Banquet
{
    public int Id { get; set; }

    public Line? Starter { get; set; }

    public List<Line> Courses { get; set; } = [];

    public Dictionary<string, Line> ByGuest { get; set; } = [];

    [DocumentReference]
    public Dish[] Array { get; set; } = [];

    [DocumentReference]
    public ImmutableList<Dish> Immutable { get; set; } = [];

    [DocumentReference]
    public HashSet<Category> Themes { get; set; } = [];
}

public sealed class Person
{
    public string? Id { get; set; }

    [DocumentReference]
    public Person? Friend { get; set; }
}

[Document("vessels")]
public abstract record Vessel(int Id);

public sealed record Ferry(int Id, [DBRef] Dish? Special) : Vessel(Id);

public sealed record Tug(int Id) : Vessel(Id);

public sealed record Dock(int Id, [DBRef] List<Vessel> Moored, [DocumentReference] Tug? Tug = null);

[Document("dish")]
public sealed record DishLabel(int Id);

public sealed record Recipe(int Id, [DocumentReference] Dish Dish, [DocumentReference] DishLabel Label);

[Document("dish")]
public sealed record NamedDish(int Id, string? Name)
{
    public bool Equals(NamedDish? other) => Name == other?.Name;

    public override int GetHashCode() => HashCode.Combine(Name);
}

public sealed record Buffet(int Id, [DocumentReference] HashSet<Dish>? ById, [DocumentReference] HashSet<NamedDish>? ByName);

public interface ICategorized<T> : IMongoRepository<T, int>
    where T : class
{
    Task<IReadOnlyList<T>> FindByCategoryNameAsync(string? name);

    IReadOnlyList<T> FindByCategoryName(string? name);

    IReadOnlyList<T> FindByCategory(Category? category);

    IReadOnlyList<T> FindByCategoryId(int id);

    IReadOnlyList<T> FindByCategoryIn(IEnumerable<Category> categories);

    IReadOnlyList<T> FindByCategoryNot(Category category);

    IReadOnlyList<T> FindByCategoryIsNull();

    IReadOnlyList<T> FindByCategoryNameNot(string name);

    IReadOnlyList<T> FindByCategoryNameNotIn(string[] names);

    IReadOnlyList<T> FindByCategoryNameNotContaining(string part);

    IReadOnlyList<T> FindByCategoryNameIsNotNull();

    IReadOnlyList<T> FindByCategoryNameStartingWithIgnoreCaseOrId(string start, int id);

    IReadOnlyList<T> FindByCategoryDepartmentName(string name);

    IReadOnlyList<T> FindByCategoryDepartmentNameNot(string name);

    IReadOnlyList<T> FindByCategoryDepartmentId(int id);

    Page<T> FindByCategoryName(string name, PageRequest page);

    long CountByCategoryName(string name);

    long DeleteByCategoryName(string name);
}

public interface IArticles : ICategorized<Article>;

public interface IProducts : ICategorized<Product>
{
    [QueryOptions(Collation = "{ locale: 'en', strength: 2 }")]
    IReadOnlyList<Product> GetByCategoryName(string name, Collation? collation = null);

    IReadOnlyList<Product> FindByShelvesContaining(Category shelf);

    IReadOnlyList<Product> FindByShelvesId(int id);

    IReadOnlyList<Product> FindByShelvesName(string name);

    IReadOnlyList<Product> FindByShelvesNameNot(string name);

    IReadOnlyList<Product> FindByShelvesNameIsNull();

    IReadOnlyList<Product> FindByShelvesNameIsNotNull();

    IReadOnlyList<Product> FindByShelvesNameIsNotEmpty();

    IReadOnlyList<Product> FindByShelvesDepartmentNameIsNull();

    IReadOnlyList<Product> FindByShelvesDepartmentNameNot(string name);
}

public interface IPeople : IMongoRepository<Person, string>
{
    IReadOnlyList<Person> FindByFriend(Person person);

    IReadOnlyList<Person> FindByFriendFriendId(string id);
}
