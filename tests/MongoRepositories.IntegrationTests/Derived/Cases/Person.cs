namespace MongoRepositories.IntegrationTests.Derived.Cases;

/// <summary>The entity of derived-queries.json. Several of its names hold words of the grammar on purpose.</summary>
public sealed class Person
{
    public string Id { get; set; }
    public string Firstname { get; set; }
    public string Lastname { get; set; }
    public string Email { get; set; }
    public int Age { get; set; }
    public int? Height { get; set; }
    public bool Active { get; set; }
    public DateTime CreatedAt { get; set; }
    public Sex Sex { get; set; }
    public List<string> Skills { get; set; }
    public Address Address { get; set; }
    public List<Address> ShippingAddresses { get; set; }
    [Field("nick")] public string Nickname { get; set; }
    public string Organization { get; set; }
    public string OrderNumber { get; set; }
    public string Android { get; set; }
    public bool LoggedIn { get; set; }
    public string Description { get; set; }
    public string TermsAndConditions { get; set; }
    public DateTime CheckIn { get; set; }
    public string Notes { get; set; }
    public string URL { get; set; }
    public string AddressZip { get; set; }
    public Dictionary<string, string> Labels { get; set; }
}

public sealed class Address
{
    public string Street { get; set; }
    public string City { get; set; }
    [Field("zip")] public string ZipCode { get; set; }
    public Country Country { get; set; }
}

public sealed class Country
{
    public string Code { get; set; }
    public string Name { get; set; }
}

public enum Sex { Male, Female }
