namespace MongoRepositories.Benchmarks;

public enum Tier { Basic, Silver, Gold }

public sealed class Address
{
    public string Street { get; set; } = "";
    public string City { get; set; } = "";
    public string ZipCode { get; set; } = "";
}

public sealed class Customer
{
    public string? Id { get; set; }
    public string Firstname { get; set; } = "";
    public string Lastname { get; set; } = "";
    public string Email { get; set; } = "";
    public int Age { get; set; }
    public long Visits { get; set; }
    public double Rating { get; set; }
    public bool Active { get; set; }
    public DateTime Joined { get; set; }
    public Tier Tier { get; set; }
    public Address? Address { get; set; }
    public List<string>? Tags { get; set; }

    public static Customer Numbered(int number, string lastname = "Matthews") => new()
    {
        Firstname = $"Dave {number}",
        Lastname = lastname,
        Email = $"dave.{number}@example.com",
        Age = 20 + (number % 60),
        Visits = number,
        Rating = number % 50 / 10.0,
        Active = number % 2 == 0,
        Joined = DateTime.UnixEpoch.AddMinutes(number),
        Tier = (Tier)(number % 3),
        Address = new() { Street = $"{number} Main Street", City = "Charlottesville", ZipCode = "22902" },
        Tags = ["guitar", "vocals", "touring"],
    };

    public static List<Customer> Many(int count, string lastname = "Matthews") =>
        [.. Enumerable.Range(0, count).Select(number => Numbered(number, lastname))];
}

public sealed record AddressRecord(string Street, string City, string ZipCode);

public sealed record CustomerRecord(
    string Id, string Firstname, string Lastname, string Email, int Age, long Visits, double Rating, bool Active, DateTime Joined,
    Tier Tier, AddressRecord Address, List<string> Tags);

public interface ICustomerRepository : IMongoRepository<Customer, string>
{
    Task<List<Customer>> FindByLastnameAndAgeGreaterThanAsync(string lastname, int age);

    List<Customer> FindByLastnameAndAgeGreaterThan(string lastname, int age);

    Task<List<Customer>> FindByLastnameAndTierAndAgeLessThanAsync(string lastname, Tier tier, int age);

    IAsyncEnumerable<Customer> StreamByLastname(string lastname);
}
